"""`oddnodes detect` from end to end, and what it prints."""

import os
import platform
import sys
from argparse import Namespace
from dataclasses import asdict, fields
from importlib.metadata import version
from pathlib import Path
from typing import Any

from oddnodes import __version__
from oddnodes.command import folder
from oddnodes.command.report.findings import Findings, RankedLinks
from oddnodes.io.name_lists import read_names
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.read import InputFile, read_with_notes
from oddnodes.network.graph import Network, interaction_rows
from oddnodes.wording import as_flags, counted, shown

FORMAT_VERSION = 1
_SHOWN_NODES = 10
# Work past these sizes takes long enough to show progress.
_LARGE_BYTES = 20_000_000
_LARGE_PAIRS = 50_000


def detect(options: Namespace) -> None:
    reading = ReadOptions(
        **{each.name: getattr(options, each.name) for each in fields(ReadOptions)}
    )
    out = Path(options.out).expanduser()
    names = ["nodes.csv", *["ranking.csv"] * (not options.no_ranking)]
    names += [*["links.csv"] * (not options.no_links), "report.html"]
    names += ["network.graphml"] * options.graphml
    given = options.file, options.nodes, options.missing, options.known, options.ordinary
    paths = [Path(path).expanduser() for path in given if path]
    folder.check_folder(out, names, paths)

    if any(path.is_file() and path.stat().st_size > _LARGE_BYTES for path in paths):
        _progress(f"Reading {options.file}")
    network, files = (
        _example(reading) if options.example else read_with_notes(options.file, reading)
    )
    if not network.n_nodes:
        raise files[0].notes.error("there is no edge or node in it")
    cases = {}
    for role in ("known", "ordinary"):
        if (path := getattr(options, role)) is not None:
            cases[role], file = read_names(path, role, network, options.encoding)
            files.append(file)
    _say(*_account(network, files))

    # Imported only now, so that a bad file is refused without waiting for scikit-learn.
    from oddnodes.command import tables
    from oddnodes.command.fitting import fit
    from oddnodes.command.links import estimated_links, forecast_links, learnt_links
    from oddnodes.command.ranking import rank
    from oddnodes.command.report.page import render

    large = network.n_edges + network.n_missing > _LARGE_PAIRS
    # First what may be refused: a log without times, or too few known cases.
    links = (
        forecast_links(network, options.top_links, options.seed, large)
        if options.forecast
        else None
    )
    ranked = rank(network, None, cases, options, verbose=large) if cases else None
    findings, predict = fit(network, options, verbose=large)
    if not (cases or options.no_ranking):
        ranked = rank(network, findings.detection, cases, options, verbose=large)
    if links:
        findings.warnings.extend(filter(None, [links.caveat]))
    elif predict and not options.no_links:
        links = estimated_links(network, options.top_links, findings.labels, predict)
    elif not options.no_links:
        links = learnt_links(network, options.top_links, options.seed, verbose=large)
        findings.fit["link_model"] = links.block_form
    if large:
        _progress("Writing the results")
    record = _record(findings, links, files, reading) | {"ranking": ranked and ranked.record}
    writers: folder.Writers = {
        "nodes.csv": lambda: tables.nodes_csv(findings),
        "ranking.csv": lambda: tables.csv_lines(ranked.table) if ranked else [],
        "links.csv": lambda: tables.links_csv(findings, links) if links else [],
        "report.html": lambda: [render(findings, record, links, ranked)],
        "network.graphml": lambda: tables.graphml(findings),
    }
    folder.write_folder(out, {name: writers[name] for name in names}, record, keep=paths)
    _say(f"Wrote {', '.join(names)} and {folder.RECORD} in {out}")
    if links:
        _say(f"  links.csv has {links.description}")
        if not options.forecast and interaction_rows(network).stamps is not None:
            _say("  The rows have times: --forecast predicts the links that come next instead")
    _say(*(f"Warning: {warning}" for warning in findings.warnings), "", *_verdict(findings))
    if ranked:
        _say("", *ranked.lines())


def _example(reading: ReadOptions) -> tuple[Network, list[InputFile]]:
    import networkx as nx

    if reading != ReadOptions():
        raise ValueError("--example reads no file, so it takes no option about one")
    graph = nx.les_miserables_graph()
    notes = Notes("Les Misérables", ["characters who appear in the same chapter (Knuth 1993)"])
    return Network(graph), [InputFile("network", None, notes, list(map(list, graph.edges))[:3])]


def _record(
    findings: Findings, links: RankedLinks | None, files: list[InputFile], reading: ReadOptions
) -> dict[str, Any]:
    """The content of fit.json; docs/formats.md describes it."""
    network = findings.network
    libraries = {name: version(name) for name in ("numpy", "scipy", "pandas", "scikit-learn")}
    return {
        "format_version": FORMAT_VERSION,
        "versions": {"oddnodes": __version__, "python": platform.python_version(), **libraries},
        "inputs": [
            {
                "role": file.role,
                "path": file.notes.name,
                "sha256": file.sha256,
                "read_as": file.notes.facts,
                "notes": [as_flags(caution) for caution in file.notes.cautions],
                "first_edges": file.first_edges,
            }
            for file in files
        ],
        "read_options": {
            name: value
            for name, value in asdict(reading).items()
            if value != getattr(ReadOptions, name)
        },
        "network": {
            "nodes": network.n_nodes,
            "edges": network.n_edges,
            "missing_pairs": network.n_missing,
        },
        "method": findings.method,
        "settings": findings.settings,
        "fit": findings.fit,
        "warnings": findings.warnings,
        "outliers": network.nodes[findings.outliers].tolist(),
        "rings": [network.nodes[ring].tolist() for ring in findings.rings],
        "communities": findings.community_names,
        "links": links
        and {
            "kind": links.kind,
            "rows": len(links.pairs),
            "candidates": links.candidates,
            "description": links.description,
            "source": links.source,
            "validation": links.validation.reset_index().to_dict("records"),
            **({"horizon": links.horizon} if links.kind == "forecast" else {}),
        },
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


def _verdict(findings: Findings) -> list[str]:
    count = len(findings.outliers)
    headline = f"{counted(count, 'outlier')} {findings.rule}"
    listed = findings.ranking[: min(count or _SHOWN_NODES // 2, _SHOWN_NODES)]
    if rings := findings.rings:
        headline += f", {sum(map(len, rings)):,} of them in {counted(len(rings), 'ring')}"
    if not count:
        headline = f"No outlier {findings.rule}. The highest scores"
    elif count > len(listed):
        headline += f". The first {len(listed)}"
    names, degrees, pvalues = findings.network.nodes, findings.network.degrees, findings.pvalues
    rows = [
        [
            "node",
            "score",
            "degree",
            *(["p-value", "stability", "kind"] if pvalues is not None else []),
        ]
    ]
    for node in listed:
        rows.append([_printable(names[node]), f"{findings.scores[node]:.2f}", str(degrees[node])])
        if pvalues is not None and findings.stability is not None:
            stability = f"{findings.stability[node]:.0%}"
            rows[-1] += [f"{pvalues[node]:.2g}", stability, findings.kinds[node]]
    width = max(len(row[0]) for row in rows)
    table = [f"  {name:{width}}{''.join(f'{cell:>11}' for cell in rest)}" for name, *rest in rows]
    return [f"{headline}:", *map(str.rstrip, table)]


def _printable(text: str) -> str:
    """Control characters spelt out, so that a name cannot drive the terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def _say(*lines: str) -> None:
    try:
        print(*map(_printable, lines), sep="\n", flush=True)
    except BrokenPipeError:
        # Whoever read the output, such as head, has left. The files are still wanted.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _progress(step: str) -> None:
    print(f"{step}...", file=sys.stderr, flush=True)
