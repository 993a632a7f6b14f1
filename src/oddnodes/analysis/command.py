"""`oddnodes detect`: read the files, analyse the network, save the results and print them."""

import os
import sys
from argparse import Namespace
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from oddnodes.analysis.examples import read_example
from oddnodes.analysis.folder import RECORD, check_folder
from oddnodes.analysis.names import find_node, printable
from oddnodes.analysis.settings import Settings
from oddnodes.blockmodel.groups import read_groups
from oddnodes.io.clean import write_log_without
from oddnodes.io.name_lists import read_names
from oddnodes.io.options import ReadOptions
from oddnodes.io.read import InputFile, read_with_notes
from oddnodes.network.arrays import NO_PAIRS, Ints
from oddnodes.network.graph import Network, interaction_rows
from oddnodes.wording import as_flags, counted, shown

# Work past these sizes takes long enough to show progress.
_LARGE_BYTES = 20_000_000
_LARGE_PAIRS = 50_000


def detect(options: Namespace) -> None:
    reading, settings = _from_options(ReadOptions, options), _from_options(Settings, options)
    out = None if options.out is None else Path(options.out).expanduser()
    names = (
        settings.file_names + ["network.graphml"] * options.graphml + ["clean.csv"] * options.clean
    )
    files_given = options.file, options.nodes, options.missing, options.known, options.ordinary
    paths = [Path(path).expanduser() for path in files_given if path]
    if out is not None:
        check_folder(out, names, paths)

    if any(path.is_file() and path.stat().st_size > _LARGE_BYTES for path in paths):
        _progress(f"Reading {options.file}")
    network, cases, files = _read(options, reading)
    _say(*_account(network, files))
    groups = read_groups(options.groups, network)
    explained = [find_node(network, name) for name in options.explain]
    settings = replace(settings, verbose=network.n_edges + network.n_missing > _LARGE_PAIRS)

    # Imported only now, so that a bad file is refused without waiting for scikit-learn.
    from oddnodes.analysis.findings import Given, examine
    from oddnodes.analysis.outputs import save_results
    from oddnodes.analysis.summary import explanation_lines, findings_lines

    changed = {
        key: value for key, value in asdict(reading).items() if value != getattr(ReadOptions, key)
    }
    findings = examine(Given(network, groups, cases, list(map(_record, files)), changed), settings)
    if out is not None:
        links = findings.links
        if settings.verbose:
            _progress("Writing the results")
        outliers, contents = findings.verdict.outliers, list[str]()

        def write_clean_log(path: Path) -> None:
            rows = write_log_without(options.file, reading, network, outliers, path)
            contents.append(
                f"clean.csv leaves out {counted(len(outliers), 'flagged node')}, and has {rows}"
            )

        save_results(findings, out, names, paths, {"clean.csv": write_clean_log})
        _say(f"Wrote {', '.join(names)} and {RECORD} in {out}")
        for content in contents:
            _say(f"  {content}")
        if links:
            _say(f"  links.csv has {links.description}")
            if not options.forecast and interaction_rows(network).stamps is not None:
                _say("  The rows have times: --forecast predicts the links that come next instead")
        if findings.changes is not None:
            _say(f"  changes.csv has {findings.changes.description}")
        elif interaction_rows(network).stamps is not None:
            _say("  The rows have times: --changes finds the nodes whose company changed, and when")
        _say("", *findings_lines(findings))
    for node in explained:
        _say("", *explanation_lines(findings, node))


def _from_options(kind: Any, options: Namespace) -> Any:
    """A dataclass filled from the flags of the same names. A flag not given keeps its default."""
    given = {each.name: getattr(options, each.name, None) for each in fields(kind)}
    return kind(**{name: value for name, value in given.items() if value is not None})


def _read(
    options: Namespace, reading: ReadOptions
) -> tuple[Network, tuple[Ints, Ints] | None, list[InputFile]]:
    """The network, its known and ordinary nodes if any were given, and an account of each file."""
    if options.example is None:
        network, files = read_with_notes(options.file, reading)
    elif reading == ReadOptions():
        network, files = read_example(options.example)
    else:
        raise ValueError("--example reads no file, so it takes no option about one")
    if not network.n_nodes:
        raise files[0].notes.error("there is no edge or node in it")
    cases = {"ordinary": NO_PAIRS[:, 0]}
    for role in ("known", "ordinary"):
        if (path := getattr(options, role)) is not None:
            cases[role], file = read_names(path, role, network, options.encoding)
            files.append(file)
    return network, (cases["known"], cases["ordinary"]) if "known" in cases else None, files


def _record(file: InputFile) -> dict[str, Any]:
    return {
        "role": file.role,
        "path": file.notes.name,
        "sha256": file.sha256,
        "read_as": file.notes.facts,
        "notes": [as_flags(caution) for caution in file.notes.cautions],
        "first_edges": file.first_edges,
    }


def _account(network: Network, files: list[InputFile]) -> list[str]:
    lines = []
    for file in files:
        lines.append(f"Read {file.notes.name}: {'; '.join(file.notes.facts)}")
        if file.first_edges:
            pairs = (" -- ".join(map(shown, ends)) for ends in file.first_edges)
            lines.append(f"  first edges: {', '.join(pairs)}")
        lines += [f"  note: {as_flags(caution)}" for caution in file.notes.cautions]
    sizes = {"node": network.n_nodes, "edge": network.n_edges, "missing pair": network.n_missing}
    return [*lines, ", ".join(counted(size, noun) for noun, size in sizes.items())]


def _say(*lines: str) -> None:
    try:
        print(*map(printable, lines), sep="\n", flush=True)
    except BrokenPipeError:
        # Whoever read the output, such as head, has left. The files are still wanted.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _progress(step: str) -> None:
    print(f"{step}...", file=sys.stderr, flush=True)
