"""The examples in README.md and docs/ run, in order, each page in a folder of its own.

A `python` block is run, as a doctest if it has prompts. A `csv NAME` block is saved under that
name. In an `sh` block, the lines that begin with `oddnodes detect` are run. Every page starts
with Les Misérables as contacts.csv.
"""

import doctest
import re
import shlex
from dataclasses import fields
from inspect import signature
from pathlib import Path
from textwrap import dedent

import networkx as nx
import pytest

import oddnodes
from oddnodes.cli import main
from oddnodes.io.options import ReadOptions

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^ *```(\w+) ?(\S*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^oddnodes (detect .*)", re.MULTILINE)


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


PAGES = [
    page
    for page in ["README.md", *(f"docs/{path.name}" for path in sorted(ROOT.glob("docs/*.md")))]
    if "```python" in text(page) or COMMAND.search(text(page))
]


@pytest.mark.filterwarnings("ignore:messy.csv")
@pytest.mark.parametrize("page", PAGES)
@pytest.mark.slow
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.to_pandas_edgelist(nx.les_miserables_graph()).to_csv("contacts.csv", index=False)
    namespace = {}
    for language, name, indented in BLOCK.findall(text(page)):
        block = dedent(indented)
        if language == "csv" and name:
            Path(name).write_text(block, encoding="utf-8")
        elif language in ("sh", "bash"):
            for command in COMMAND.findall(block.replace("\\\n", " ")):
                assert main(shlex.split(command, comments=True)) == 0, command
        elif language == "python" and ">>>" in block:
            example = doctest.DocTestParser().get_doctest(block, namespace, page, page, 0)
            assert not doctest.DocTestRunner(verbose=False).run(example, clear_globs=False).failed
            namespace = example.globs
        elif language == "python":
            exec(compile(block, page, "exec"), namespace)


def test_every_reader_option_is_documented():
    flags = {f"--{option.name.replace('_', '-')}" for option in fields(ReadOptions)}
    assert flags <= set(re.findall(r"`(--[\w-]+)`", text("docs/formats.md")))


@pytest.mark.parametrize(
    "name", ["GSBM", "OutlierTest", "OutlierRanker", "LinkPredictor", "Network"]
)
def test_every_public_member_is_documented(name):
    kind, graph = getattr(oddnodes, name), nx.karate_club_graph()
    members = {*vars(kind), *signature(kind).parameters}
    if name != "Network":
        members |= {*vars(kind().fit(graph))}
    public = {member for member in members if not member.startswith(("_", "set_"))}
    quoted = " ".join(re.findall(r"`([^`\n]+)`", text("docs/api.md")))
    assert public <= set(re.findall(r"\w+", quoted))
