"""Sizes past which a file is refused before it can exhaust memory."""

from oddnodes.io.notes import Notes

MAX_BYTES = 2 * 1024**3  # on disk, and again once decompressed
MAX_NODES = 20_000_000  # as declared by a file's header
MAX_DENSE_NODES = 20_000  # a matrix with every cell written out
MAX_UNLISTED_NODES = 10_000  # every unlisted pair is then held as unobserved


def check_size(size: int, notes: Notes) -> None:
    if size > MAX_BYTES:
        raise notes.error(
            f"it holds more than the limit of {MAX_BYTES / 1024**3:g} GiB; keep only the "
            "columns needed, or build a Network from a sparse matrix in Python"
        )


def check_node_count(size: int, limit: int, notes: Notes) -> None:
    if size > limit:
        raise notes.error(
            f"{size:,} nodes are past the limit of {limit:,} for this form; use an edge list"
        )
