"""Draw figures from their tables, each by its function in plots/."""

from job import snakemake

import json
from pathlib import Path

from oddnodes.experiments.jobs import load_reference, naming_the_culprit
from oddnodes.experiments.pipeline.storage import read_table
from oddnodes.experiments.plots import style


def with_current_labels(path: str, labels: dict[str, str]) -> object:
    """Read the table, with each method under the label that the config now gives it."""
    table, record = read_table(path), Path(path).with_name("methods.json")
    if labels and record.exists():
        then = json.loads(record.read_text(encoding="utf-8"))
        renamed = {then[method]: labels[method] for method in then.keys() & labels.keys()}
        table = table.replace({"method": renamed, "compared_to": renamed})
    return table


for drawing in snakemake.params.drawings:
    png, paths = drawing["files"][0], drawing["tables"]
    if absent := [path for path in paths.values() if not Path(path).exists()]:
        if Path(png).exists():
            print(f"Left {png} as it is: run its study to make {absent[0]}")
        continue
    with naming_the_culprit(f"Drawing {png}", snakemake.log[0]):
        tables = [with_current_labels(path, drawing["methods"]) for path in paths.values()]
        style.apply(snakemake.params.style)
        figure = load_reference(drawing["function"])(*tables, **drawing["settings"])
        style.save(figure, drawing["files"], snakemake.params.style.get("labels", {}))
    if not snakemake.output:
        print(f"Drew {png}")
