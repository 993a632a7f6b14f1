"""All that the Snakefile needs to know, from its config."""

import atexit
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from oddnodes.experiments.pipeline.plan import costs
from oddnodes.experiments.pipeline.plan.chain import Chain
from oddnodes.experiments.pipeline.plan.config import checked
from oddnodes.experiments.pipeline.plan.data import Data
from oddnodes.experiments.pipeline.plan.figures import Figures
from oddnodes.experiments.pipeline.plan.folders import Folders
from oddnodes.experiments.pipeline.plan.sweeps import checked_design, expand
from oddnodes.experiments.pipeline.plan.targets import Targets
from oddnodes.experiments.pipeline.run.lock import hold_until_exit
from oddnodes.experiments.pipeline.run.printing import be_brief, closing_lines
from oddnodes.experiments.pipeline.run.provenance import record_run


class Reproduction:
    """`is_running` tells a run from a dry run, a report or a job on a cluster's node."""

    def __init__(
        self,
        config: dict[str, Any],
        checkout: Path,
        await_probe: Callable[[str], object],
        is_running: Callable[[], bool],
    ) -> None:
        self._checkout, self._is_running, self._begun = checkout, is_running, False
        self.config = checked(config, checkout / "workflow" / "schemas" / "config.schema.yaml")
        checked_design("convergence.design", self.config["convergence"]["design"])
        self.sweeps = expand(self.config)
        self.folders = Folders(self.config.get("subfolder", ""))
        self.data = Data(self.config["datasets"], self.folders, await_probe, self._begin)
        self.chain = Chain(self.config, self.sweeps, self.folders, self.data.absent)
        self.figures = Figures(self.config, self.sweeps, self.data, self.folders)
        self.targets = Targets(self.config, self.sweeps, self.data, self.figures, self.folders)

    def start(self, logger: Any) -> None:
        """When there are jobs to run."""
        hold_until_exit(Path(".snakemake", "oddnodes.lock"))
        record_run(self.config, self._checkout, Path(self.folders.results, "runs"))
        if os.environ.get("ODDNODES_BRIEF"):
            be_brief(logger)
        self._close_at_exit()

    def study_memory(self, wildcards: Any, input: Any, attempt: int) -> int:
        return costs.memory_mb(costs.network_pairs(input[0]), attempt)

    def study_minutes(self, wildcards: Any, input: Any, attempt: int) -> int:
        return costs.minutes(costs.STUDY_SECONDS, costs.network_pairs(input[0]), attempt)

    def convergence_memory(self, wildcards: Any, attempt: int) -> int:
        return costs.memory_mb(costs.design_pairs(self.config["convergence"]["design"]), attempt)

    def convergence_minutes(self, wildcards: Any, attempt: int) -> int:
        size = costs.design_pairs(self.config["convergence"]["design"])
        return costs.minutes(costs.STUDY_SECONDS, size, attempt)

    def _begin(self) -> None:
        """When a target is first planned, which is also so if there turns out to be no job."""
        if not self._begun and self._is_running():
            self._begun = True
            self.data.forget_problems()
            self._close_at_exit()

    def _close_at_exit(self) -> None:
        # At exit, so that these are the last lines whether the run succeeds or fails.
        atexit.unregister(self._close)
        atexit.register(self._close)

    def _close(self) -> None:
        absent = self.data.recorded_problems().values()
        print(
            *closing_lines(self.folders, self.targets.are_judged, absent), sep="\n", file=sys.stderr
        )
