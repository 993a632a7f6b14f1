"""The `oddnodes` command. Only the standard library is imported until arguments are parsed."""

import argparse
import atexit
import gc
import io
import math
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NoReturn

from oddnodes import __version__
from oddnodes.io.options import FORMATS
from oddnodes.wording import as_flags

_METHOD_FLAGS = {"test": ("fdr",), "gsbm": ("lambda1", "lambda2", "solver")}
_EXAMPLES = """examples:
  oddnodes detect --example payments --out payments
  oddnodes detect contacts.csv --out results --nodes pupils.csv --groups class
  oddnodes detect contacts.csv --explain 1885
  oddnodes detect mail.csv --out results --changes --since 2024-03-01
  oddnodes detect contacts.csv --out results --fdr 0.05
  oddnodes detect contacts.csv --out results --weight seconds --edge-above 60 --missing-above 0
  oddnodes detect ratings.csv --out results --weight rating --signed --time when --directed"""


class _Parser(argparse.ArgumentParser):
    """Ends its help with the examples, takes no abbreviations, and gives errors in one line."""

    def __init__(self, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(epilog=_EXAMPLES, formatter_class=formatter, allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"oddnodes: error: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, by default with the process's own arguments, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Redirected output has the system's code page on Windows, which lacks most letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    options = parse(arguments)
    if arguments is None:
        # The process ends with the command. Garbage collection would take time, and free little.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        from oddnodes.analysis.command import detect
        from oddnodes.structure.compiled import announcing_compilation

        with announcing_compilation(), warnings.catch_warnings():
            # The command says in its own words what matters. Python's -W still shows the rest.
            if not sys.warnoptions:
                warnings.simplefilter("ignore")
            detect(options)
    except ValueError as error:
        return _fail(as_flags(str(error)))
    except OSError as error:
        place = f"{error.filename}: " if error.filename is not None else ""
        return _fail(f"{place}{error.strerror or error}")
    except MemoryError:
        return _fail(f"{options.file}: there is not enough memory for this network")
    except KeyboardInterrupt:
        return 130
    return 0


def _fail(message: str) -> int:
    """Print an error on one line, except for the indented rows of any table that it shows."""
    print("oddnodes: error:", re.sub(r"\r|\n(?!  )", " ", message), file=sys.stderr)
    return 1


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Parse the arguments, and exit with status 2 if they are wrong or contradict each other."""
    summary = "find the outlier nodes of a network, and predict its unobserved links"
    parser = _Parser(prog="oddnodes", description=f"{summary.capitalize()}.")
    parser.add_argument("--version", action="version", version=f"oddnodes {__version__}")
    detect = parser.add_subparsers(dest="command", required=True).add_parser(
        "detect",
        help=summary,
        usage="oddnodes detect (FILE | --example [NAME]) --out DIR [options]",
        description=f"{summary.capitalize()}.\nWrites nodes.csv, ranking.csv, links.csv, "
        "fit.json and report.html.",
    )
    _add_input_and_output(detect)
    _add_method(detect)
    _add_ranking_and_changes(detect)
    _add_edge_options(detect)
    _add_layout(detect)
    options = parser.parse_args(arguments)
    for method, names in _METHOD_FLAGS.items():
        for name in names:
            if method != options.method and getattr(options, name) is not None:
                detect.error(f"--{name} needs --method {method}")
    wants_files = not options.explain or options.graphml or options.clean or options.forecast
    if wants_files and options.out is None:
        detect.error("the following arguments are required: --out")
    if options.groups is not None and options.communities is not None:
        detect.error("--groups gives the communities, so it is not allowed with --communities")
    if options.forecast and not options.links:
        detect.error("--forecast is not allowed with --no-links")
    if options.since is not None and not options.changes:
        detect.error("--since needs --changes")
    if options.ordinary is not None and options.known is None:
        detect.error("--ordinary needs --known")
    if options.known is not None and not options.ranking:
        detect.error("--known is for the ranking, which --no-ranking skips")
    return options


def _add_input_and_output(parser: argparse.ArgumentParser) -> None:
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a table of edges, a matrix or a graph file, also compressed; - is standard input",
    )
    given.add_argument(
        "--example",
        nargs="?",
        const="lesmis",
        choices=["lesmis", "payments"],
        metavar="NAME",
        help="in place of FILE: lesmis (Les Miserables, the default) or payments (a simulated log)",
    )
    add = parser.add_argument
    add("--out", metavar="DIR", help="the folder for the results")
    add(
        "--explain",
        action="append",
        default=[],
        metavar="NAME",
        help="say why this node is flagged or not, with all its facts; then --out may be left out",
    )
    add("--graphml", action="store_true", help="also write network.graphml, for Gephi")
    add(
        "--clean",
        action="store_true",
        help="also write clean.csv: the input less the outliers' rows",
    )
    links = parser.add_mutually_exclusive_group().add_argument
    links(
        "--no-links", action="store_false", dest="links", help="predict no links, which is quicker"
    )
    links(
        "--top-links",
        type=_whole(0),
        metavar="K",
        help="rows of links.csv, at most (default: 1,000,000 unobserved pairs, or 1,000 absent "
        "links if none is unobserved)",
    )
    add("--forecast", action="store_true", help="predict the links that come next; needs times")


def _add_method(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("method").add_argument
    add(
        "--method",
        choices=list(_METHOD_FLAGS),
        default="test",
        help="test: a test with a controlled false discovery rate (default); gsbm: the "
        "decomposition of Gaucher, Klopp and Robin",
    )
    add("--fdr", type=_below(1), metavar="Q", help="test: false discovery rate (default: 0.1)")
    add("--lambda1", type=_below(math.inf), metavar="X", help="gsbm: larger lowers the rank")
    add("--lambda2", type=_below(math.inf), metavar="X", help="gsbm: larger flags fewer nodes")
    add("--solver", choices=["exact", "mcgd", "gsbm"], help="gsbm: the solver (default: exact)")
    add(
        "--groups",
        metavar="NAME",
        help="a node attribute that gives the communities, such as class",
    )
    add("--communities", type=_whole(1), metavar="K", help="their number (default: estimated)")
    add("--seed", type=_whole(0), default=0, metavar="N", help="the random seed (default: 0)")


def _add_ranking_and_changes(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("ranking").add_argument
    add("--known", metavar="FILE", help="names of known cases; the others are ranked by likeness")
    add("--ordinary", metavar="FILE", help="names of nodes that are known not to be such cases")
    add(
        "--no-ranking",
        action="store_false",
        dest="ranking",
        help="write no ranking.csv, which is quicker",
    )

    add = parser.add_argument_group("changes over time").add_argument
    add(
        "--changes",
        action="store_true",
        help="also write changes.csv: the nodes whose partners changed, and when; needs times",
    )
    add("--since", metavar="TIME", help="keep the changes from then on, such as 2024-03-01")


def _add_edge_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say which columns give the edges, and which pairs are unobserved."""
    group = parser.add_argument_group("edges, unobserved pairs and nodes")
    add = group.add_argument
    add("--source", metavar="COLUMN", help="one end of each edge, by title or by number from 1")
    add("--target", metavar="COLUMN", help="the other end")
    add("--weight", metavar="COLUMN", help="a column or edge attribute; none counts each row as 1")
    add("--time", metavar="COLUMN", help="a column or edge attribute; none reads no times")
    add("--time-format", metavar="PATTERN", help="how times are written, such as %%d/%%m/%%Y")
    direction = partial(group.add_mutually_exclusive_group().add_argument, action="store_const")
    direction("--directed", const=True, help="a row goes from its source to its target")
    direction("--undirected", const=False, dest="directed", help="it does not (default: inferred)")
    add("--signed", action="store_true", help="every listed pair is an edge, and signs are kept")
    add(
        "--edge-above",
        type=float,
        metavar="X",
        help="a pair whose weights sum to more than X is an edge (default: 0)",
    )
    add(
        "--missing-above",
        type=float,
        metavar="X",
        help="any other pair whose weights sum to more than X is unobserved",
    )
    add("--missing", metavar="FILE", help="a list of unobserved pairs")
    add("--unlisted-missing", action="store_true", help="pairs not listed are unobserved")
    add("--two-mode", action="store_true", help="the two ends are two kinds of node")
    add("--nodes", metavar="FILE", help="a node table, for isolated nodes and attributes")
    add("--names", metavar="NAME", help="the attribute that names a graph file's nodes, or id")


def _add_layout(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("file layout (found from the file)").add_argument
    add("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is one")
    add("--skip", type=_whole(0), default=0, metavar="LINES", help="lines to skip at the top")
    add("--delimiter", metavar="CHARACTER", help="or comma, semicolon, tab, space, pipe")
    add("--decimal", metavar="MARK", help="the decimal mark of weights: . or ,")
    add("--comment", metavar="CHARACTER", help="what begins a comment line, or none")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--sheet", metavar="NAME", help="a sheet or one of several matrices, by name or number")


def _whole(least: int) -> Callable[[str], int]:
    """An argument type for whole numbers from `least` up."""

    def convert(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number from {least}, got {text!r}")
        return int(text)

    return convert


def _below(limit: float) -> Callable[[str], float]:
    """An argument type for numbers strictly between 0 and `limit`."""

    def number(text: str) -> float:
        if not 0 < float(text) < limit:
            expected = "above 0" if math.isinf(limit) else f"between 0 and {limit}"
            raise argparse.ArgumentTypeError(f"expected a number {expected}, got {text!r}")
        return float(text)

    return number
