"""Matrix Market, read by SciPy once the liberties that its writers take are undone."""

import io
import re

from oddnodes.io import limits
from oddnodes.io.matrices.arrays import list_array
from oddnodes.io.options import ReadOptions
from oddnodes.network.listings.listing import Listing
from oddnodes.network.listings.notes import Notes, ReadError

_COMMENTED_SIZE = re.compile(r"\n%+ *(\d+ +\d+ +(\d+)) *\n(?=\s*\d)")


def read_matrix_market(text: str, options: ReadOptions, notes: Notes) -> Listing:
    from scipy.io import mminfo, mmread  # slow to import, and seldom needed

    data = _standard(text, notes).encode()
    try:
        n_rows, n_columns, entries, layout, _, _ = mminfo(io.BytesIO(data))
        limit = limits.MAX_DENSE_NODES if layout == "array" else limits.MAX_NODES
        limits.check_node_count(max(n_rows, n_columns), limit, notes)
        if layout != "array" and entries > data.count(b"\n"):
            raise notes.error(f"it declares {entries:,} entries but is cut short")
        matrix = mmread(io.BytesIO(data))
    except ReadError:
        raise
    except (ValueError, OverflowError) as error:
        found = re.fullmatch(r"Line (\d+): (.*)", str(error), re.DOTALL)
        cause, line = (found[2], int(found[1])) if found else (str(error), None)
        raise notes.error(f"not valid Matrix Market: {cause}", line) from None
    return list_array(matrix, None, 1, options, notes)


def _standard(text: str, notes: Notes) -> str:
    # Network Repository's files begin with a single %, and some comment out the line of sizes.
    banner, *rest = re.sub(r"\r\n?", "\n", text.strip().lstrip("%")).partition("\n")
    body = "".join([*rest, "\n"])
    size = _COMMENTED_SIZE.search(body)
    if size and int(size[2]) == body.count("\n", size.end()):
        body = f"{body[: size.start()]}\n{size[1]}\n{body[size.end() :]}"
    # SciPy reads a number up to the first character that it does not expect, and says nothing.
    if comma := "," in body and re.search(r"(?m)^[^%\n]*\d,\d", body):
        line = body.count("\n", 0, comma.start()) + 1
        raise notes.error("not valid Matrix Market: write decimal points, not commas", line)
    if "D" in body or "d" in body:
        body = re.sub(r"[dD](?<=[\d.].)(?=[+-]?\d)", "e", body)
    # R's writeMM spells NA as 1e308.
    body = body.replace(" NA\n", " nan\n").replace(" 1e308\n", " nan\n")
    return f"%%{banner.replace('integer', 'real')}{body}"
