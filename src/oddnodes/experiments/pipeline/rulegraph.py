"""`make rulegraph`: draw the rules of the default config into docs/workflow.md."""

import re
import subprocess
import sys
from pathlib import Path

_PAGE = Path("docs/workflow.md")
_BLOCK = re.compile(r"(?<=```mermaid\n).*?(?=```)", re.DOTALL)


def mermaid(dot: str) -> str:
    """Turn Snakemake's Graphviz text into a Mermaid chart in a fixed order, without `all`."""
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    arrows: dict[str, set[str]] = {}
    for source, target in re.findall(r"(\d+) -> (\d+)", dot):
        if names[target] != "all":
            arrows.setdefault(names[source], set()).add(names[target])
    lines = (f"  {source} --> {' & '.join(sorted(arrows[source]))}\n" for source in sorted(arrows))
    return "flowchart LR\n" + "".join(lines)


if __name__ == "__main__":
    snakemake = [sys.executable, "-m", "snakemake"]
    # Rules that wait for a data set appear only once it is probed.
    subprocess.check_call([*snakemake, "--until", "probe"])
    chart = mermaid(subprocess.check_output([*snakemake, "--rulegraph"], text=True))
    page = _BLOCK.sub(chart, _PAGE.read_text(encoding="utf-8"), count=1)
    _PAGE.write_text(page, encoding="utf-8")
