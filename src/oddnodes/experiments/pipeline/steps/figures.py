"""Draw figures from their tables."""

from pathlib import Path
from typing import Any

from oddnodes.experiments.pipeline.steps.call import call
from oddnodes.experiments.plots import style


def draw(step: dict[str, Any], tables: dict[str, str], files: dict[str, str]) -> None:
    style.apply(**step["style"])
    style.save(call(step, tables), files.values())


def redraw(figures: list[dict[str, Any]]) -> None:
    """Every figure whose tables are on disk."""
    for figure in figures:
        absent = [path for path in figure["tables"].values() if not Path(path).exists()]
        if not absent:
            draw(**figure)
            print(f"Drew {figure['files']['png']}")
        elif Path(figure["files"]["png"]).exists():
            print(f"Left {figure['files']['png']} as it is: run its study to make {absent[0]}")
