"""Number the distinct cells of a text without making a Python string of each.

A dictionary look-up for each of 20 million cells would take most of the time to read a file.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oddnodes.network.arrays import Bools, Ints

_Piece = tuple[Bools | slice, NDArray[np.uint64]]
_WORD = 8  # bytes taken at a time
_LONG = 64  # bytes past which the rest of a cell is taken whole
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(_WORD + 1)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def intern_cells(cells: bytes) -> tuple[Ints, bytes]:
    """A code for each NUL-terminated cell, and the distinct cells in order of appearance.

    >>> codes, distinct = intern_cells(b"ann\\0bob\\0ann\\0")
    >>> codes.tolist(), distinct
    ([0, 1, 0], b'ann\\x00bob\\x00')
    """
    data = np.frombuffer(cells, dtype=np.uint8)
    ends = np.flatnonzero(data == 0)
    lengths = np.diff(ends, prepend=-1).astype(np.int32) - 1
    pieces = _pieces(cells, ends - lengths, lengths)
    hashes = pieces[0][1].copy()
    for chosen, piece in pieces[1:]:
        mixed = hashes[chosen] * _MIXER
        hashes[chosen] = mixed ^ (mixed >> np.uint64(29)) ^ piece
    codes = pd.factorize(hashes)[0]
    is_first = _is_first(codes)
    if len(pieces) > 1 and not _agree(pieces, codes, is_first):
        codes = pd.factorize(np.array(cells.split(b"\0")[:-1], dtype=object))[0]
        is_first = _is_first(codes)
    return codes.astype(np.int32), data[np.repeat(is_first, lengths + 1)].tobytes()


def _pieces(cells: bytes, starts: Ints, lengths: Ints) -> list[_Piece]:
    """The cells cut into numbers: for each offset, which cells reach it and what they hold."""
    # The eight bytes that begin at each position.
    words = np.ndarray(len(cells) + 1, dtype="<u8", buffer=cells + bytes(_WORD), strides=1)
    pieces: list[_Piece] = []
    for offset in range(0, min(int(lengths.max(initial=1)) or 1, _LONG), _WORD):
        reaching = lengths > (offset or -1)
        chosen = slice(None) if reaching.all() else reaching
        remaining = np.minimum(lengths[chosen] - offset, _WORD)
        pieces.append((chosen, words[offset:][starts[chosen]] & _MASKS[remaining]))
    if (long := lengths > _LONG).any():
        spans = zip(starts[long].tolist(), lengths[long].tolist(), strict=True)
        tails = np.fromiter((cells[at + _LONG : at + size] for at, size in spans), dtype=object)
        pieces.append((long, pd.factorize(tails)[0].astype(np.uint64) + np.uint64(1)))
    return pieces


def _is_first(codes: Ints) -> Bools:
    return np.diff(np.maximum.accumulate(codes), prepend=-1) > 0


def _agree(pieces: list[_Piece], codes: Ints, is_first: Bools) -> bool:
    """Whether cells of one hash are all the same. No piece past the first is ever 0."""
    for chosen, piece in pieces:
        whole = np.zeros(len(codes), dtype=np.uint64)
        whole[chosen] = piece
        if not np.array_equal(whole[is_first][codes], whole):
            return False
    return True
