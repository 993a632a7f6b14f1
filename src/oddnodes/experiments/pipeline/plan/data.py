"""The jobs that get each data set, and what is known of those that cannot be had."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from oddnodes.experiments.datasets.catalogue import MODULES
from oddnodes.experiments.pipeline.code import Step, step
from oddnodes.experiments.pipeline.plan.folders import Folders

Wildcards = Any


class Data:
    """`await_probe` puts off an input function until a data set is probed.

    `refresh` is called before anything is concluded from an earlier run's probes.
    """

    def __init__(
        self,
        sections: dict[str, Any],
        folders: Folders,
        await_probe: Callable[[str], object],
        refresh: Callable[[], None],
    ) -> None:
        self._sections, self._folders, self._await_probe = sections, folders, await_probe
        self.refresh = refresh

    def title(self, dataset: str) -> str:
        return self._sections[dataset].get("title", dataset)

    def users_files(self, wildcards: Wildcards) -> list[str]:
        source = self._source(wildcards.dataset)
        named = [source.get("path"), *source.get("read", {}).values()]
        return [path for path in named if isinstance(path, str) and Path(path).is_file()]

    def probe(self, wildcards: Wildcards) -> Step:
        name, source = wildcards.dataset, self._source(wildcards.dataset)
        if "path" in source:
            return step("pipeline.steps.own_data:probe", name=name, path=source["path"])
        return step("pipeline.steps.data:probe", name=name, mirror=source.get("mirror"))

    def read(self, wildcards: Wildcards) -> Step:
        name, source = wildcards.dataset, self._source(wildcards.dataset)
        if "path" in source:
            return step("pipeline.steps.own_data:build", name=name, source=source)
        return step("pipeline.steps.data:build", MODULES[name], name=name)

    def absent(self, dataset: str) -> str:
        """Why the data set cannot be had; empty if it can."""
        self.refresh()
        self._await_probe(dataset)
        return _problem(Path(self._folders.status(dataset)))

    def probes(self, datasets: Iterable[str]) -> list[str]:
        """Inputs for a job that asks whether several data sets are `absent`.

        Without them Snakemake may run it while it still waits for a probe that has finished.
        """
        return [self._folders.status(dataset) for dataset in dict.fromkeys(datasets)]

    def recorded_problems(self) -> dict[Path, str]:
        files = [Path(self._folders.status(dataset)) for dataset in self._sections]
        return {file: _problem(file) for file in files if file.exists() and _problem(file)}

    def forget_problems(self) -> None:
        """So that a file that has arrived since the last run is picked up."""
        for file in self.recorded_problems():
            file.unlink()

    def _source(self, dataset: str) -> dict[str, Any]:
        """The keys that decide what is read; a new title or study must not read it again."""
        section = self._sections[dataset]
        return {key: section[key] for key in ("path", "read", "group", "mirror") if key in section}


def _problem(status: Path) -> str:
    return json.loads(status.read_text(encoding="utf-8"))["problem"]
