"""`oddnodes detect`: read the files, analyse the network, save the results and print them."""

import os
import sys
from argparse import Namespace
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from oddnodes.analysis.folder import RECORD, check_folder
from oddnodes.analysis.request import Given, Settings, find_node
from oddnodes.blockmodel.groups import read_groups
from oddnodes.io.clean import write_log_without
from oddnodes.io.notes import InputFile
from oddnodes.io.options import ReadOptions
from oddnodes.io.read import read_with_notes
from oddnodes.io.side_files import read_names
from oddnodes.network.arrays import Ints
from oddnodes.wording import as_flags, counted, printable, shown

# Work past these sizes takes long enough to show progress.
_LARGE_BYTES = 20_000_000
_LARGE_PAIRS = 50_000


def detect(options: Namespace) -> None:
    """Run the command with these parsed arguments. Bad input raises `ValueError` or `OSError`."""
    reading, settings = _from_options(ReadOptions, options), _from_options(Settings, options)
    out = None if options.out is None else Path(options.out).expanduser()
    files_given = options.file, options.nodes, options.missing, options.known, options.ordinary
    inputs = [Path(path).expanduser() for path in files_given if path]
    if out is not None:
        check_folder(out, settings.file_names, inputs)

    if any(path.is_file() and path.stat().st_size > _LARGE_BYTES for path in inputs):
        _progress(f"Reading {options.file}")
    given = _read(options, reading)
    network = given.network
    explained = [find_node(network, name) for name in options.explain]
    settings = replace(settings, verbose=network.n_edges + network.n_missing > _LARGE_PAIRS)

    # Imported only now, so that a bad file is refused without waiting for scikit-learn.
    from oddnodes.analysis import findings, outputs, summary

    found = findings.examine(given, settings)
    if out is not None:
        notes = summary.file_notes(found)  # this predicts the links
        if settings.verbose:
            _progress("Writing the results")

        def write_clean_log(path: Path) -> None:
            outliers = found.verdict.outliers
            rows = write_log_without(options.file, reading, network, outliers, path)
            flagged = counted(len(outliers), "flagged node")
            notes.insert(0, f"clean.csv leaves out {flagged}, and has {rows}")

        outputs.save_results(found, out, inputs, {"clean.csv": write_clean_log})
        _say(f"Wrote {', '.join(settings.file_names)} and {RECORD} in {out}")
        _say(*(f"  {note}" for note in notes), "", *summary.findings_lines(found))
    for node in explained:
        _say("", *summary.explanation_lines(found, node))


def _from_options(kind: Any, options: Namespace) -> Any:
    """Fill a dataclass from the flags of the same names. A flag not given keeps its default."""
    given = {each.name: getattr(options, each.name, None) for each in fields(kind)}
    return kind(**{name: value for name, value in given.items() if value is not None})


def _read(options: Namespace, reading: ReadOptions) -> Given:
    """Read the network and the lists of known and ordinary nodes, and print how each was read."""
    if options.example is None:
        network, files = read_with_notes(options.file, reading)
    elif reading == ReadOptions():
        from oddnodes.analysis.examples import read_example  # it imports NetworkX, which is slow

        network, files = read_example(options.example)
    else:
        raise ValueError("--example reads no file, so it takes no option about one")
    if not network.n_nodes:
        raise files[0].notes.error("there is no edge or node in it")
    cases: dict[str, Ints] = {}
    for role in ("known", "ordinary"):
        if (path := getattr(options, role)) is not None:
            cases[role], file = read_names(path, role, network, options.encoding)
            files.append(file)
        elif cases:
            cases[role] = np.empty(0, dtype=np.int64)

    records = list(map(_record, files))
    for record in records:
        _say(f"Read {record['path']}: {'; '.join(record['read_as'])}")
        if record["first_edges"]:
            pairs = (" -- ".join(map(shown, ends)) for ends in record["first_edges"])
            _say(f"  first edges: {', '.join(pairs)}")
        for note in record["notes"]:
            _say(f"  note: {note}")
    sizes = {"node": network.n_nodes, "edge": network.n_edges, "missing pair": network.n_missing}
    _say(", ".join(counted(size, noun) for noun, size in sizes.items()))

    defaults = asdict(ReadOptions())
    changed = {key: value for key, value in asdict(reading).items() if value != defaults[key]}
    return Given(network, read_groups(options.groups, network), cases, records, changed)


def _record(file: InputFile) -> dict[str, Any]:
    """Describe an input file and how it was read, as an entry of `inputs` in fit.json."""
    return {
        "role": file.role,
        "path": file.notes.name,
        "sha256": file.sha256,
        "read_as": file.notes.facts,
        "notes": [as_flags(caution) for caution in file.notes.cautions],
        "first_edges": file.first_edges,
    }


def _say(*lines: str) -> None:
    """Print these lines to standard output, with any control characters spelt out."""
    try:
        print(*map(printable, lines), sep="\n", flush=True)
    except BrokenPipeError:
        # The pipe's reader, such as `head`, has closed it. Carry on, to write the files.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _progress(step: str) -> None:
    print(f"{step}...", file=sys.stderr, flush=True)
