"""The jobs of the chain simulate → mask → fit → score → aggregate, found by their wildcards."""

from collections.abc import Callable
from typing import Any

from oddnodes.experiments.methods.table import METHODS
from oddnodes.experiments.pipeline.code import PACKAGE, Step, step
from oddnodes.experiments.pipeline.plan import costs
from oddnodes.experiments.pipeline.plan.folders import Folders
from oddnodes.experiments.pipeline.plan.sweeps import Problem, Sweep
from oddnodes.experiments.seeds import identifier

Wildcards = Any


class Chain:
    """The attributes in capitals are the patterns of its files."""

    def __init__(
        self,
        config: dict[str, Any],
        sweeps: dict[str, Sweep],
        folders: Folders,
        absent: Callable[[str], str],
    ) -> None:
        self._sweeps, self._folders, self._absent = sweeps, folders, absent
        self._seed, self._batch = config["seed"], config.get("batch")
        problems = [problem for sweep in sweeps.values() for problem in sweep.problems]
        self._graphs = {problem.graph: problem for problem in problems}
        self._problems = {problem.identifier: problem for problem in problems}
        self._variants = {v.identifier: v for sweep in sweeps.values() for v in sweep.variants}
        results = folders.results
        self.GRAPHS = f"{results}/graphs/{{graph}}/{{batch}}.npz"
        self.MASKED = f"{results}/masked/{{graph}}/{{mask}}/{{batch}}.npz"
        self.ANSWERS = f"{results}/fits/{{graph}}/{{mask}}/{{method}}/{{batch}}.npz"
        self.SCORES = f"{results}/scores/{{sweep}}/{{graph}}/{{mask}}.csv"

    def network(self, wildcards: Wildcards) -> str:
        return self._folders.network(str(self._graphs[wildcards.graph].dataset))

    def draw(self, wildcards: Wildcards) -> Step:
        problem = self._graphs[wildcards.graph]
        task = f"{PACKAGE}.tasks.{problem.task}"
        return step(
            "pipeline.steps.simulate:draw",
            task,
            task=task,
            design=problem.graph_design,
            seed=identifier(self._seed, problem.graph),
            replicates=_replicates(wildcards),
        )

    def mask(self, wildcards: Wildcards) -> Step:
        problem = self._problem(wildcards)
        seed = identifier(self._seed, problem.identifier)
        return step("pipeline.steps.mask:mask", seed=seed, **problem.mask_design)

    def truth_for_the_oracle(self, wildcards: Wildcards) -> dict[str, str]:
        sees_truth = METHODS[self._variants[wildcards.method].method].sees_truth
        return {"graphs": self.GRAPHS.format(**wildcards)} if sees_truth else {}

    def fit(self, wildcards: Wildcards) -> Step:
        problem, variant = self._problem(wildcards), self._variants[wildcards.method]
        method = f"{PACKAGE}.methods.{METHODS[variant.method].function}"
        return step(
            "pipeline.steps.fit:fit",
            method,
            method=method,
            options=variant.settings,
            seed=identifier(self._seed, problem.identifier),
            among_inliers=problem.dataset is None,
        )

    def graphs_and_answers(self, wildcards: Wildcards) -> dict[str, list[str]]:
        sweep = self._sweeps[wildcards.sweep]
        size = sweep.batch or self._batch
        batches = costs.batches(self._problem(wildcards), sweep.replications, size)
        places = [{**wildcards, "batch": f"{batch[0]}-{batch[-1]}"} for batch in batches]
        return {
            "graphs": [self.GRAPHS.format(**place) for place in places],
            "answers": [
                self.ANSWERS.format(**place, method=method)
                for method in _methods(sweep)
                for place in places
            ],
        }

    def score(self, wildcards: Wildcards) -> Step:
        sweep, problem = self._sweeps[wildcards.sweep], self._problem(wildcards)
        task = f"{PACKAGE}.tasks.{problem.task}"
        return step(
            "pipeline.steps.score:score",
            task,
            task=task,
            problem=problem.identifier,
            methods=_methods(sweep),
            replications=sweep.replications,
        )

    def scores(self, wildcards: Wildcards) -> list[str]:
        """A sweep over several networks leaves out those that are absent, unless all are."""
        problems = self._sweeps[wildcards.sweep].problems
        present = [each for each in problems if not (each.dataset and self._absent(each.dataset))]
        files = (
            self.SCORES.format(**wildcards, graph=each.graph, mask=each.mask)
            for each in present or problems
        )
        return list(dict.fromkeys(files))

    def aggregate(self, wildcards: Wildcards) -> Step:
        labels = self._sweeps[wildcards.sweep].labels
        return step("pipeline.steps.aggregate:aggregate", labels=labels)

    def group(self, wildcards: Wildcards) -> str | None:
        """Jobs too short to deserve a place in a cluster's queue each."""
        problem = self._graphs[wildcards.graph]
        is_short = not problem.dataset and costs.is_small(problem.graph_design)
        return "small_graphs" if is_short else None

    def memory(self, wildcards: Wildcards, attempt: int) -> int:
        return costs.memory_mb(self._size(wildcards), attempt)

    def minutes(self, wildcards: Wildcards, attempt: int) -> int:
        variant = self._variants.get(wildcards.get("method"))
        each = METHODS[variant.method].seconds if variant else costs.LIGHT_SECONDS
        if wildcards.get("batch"):
            count = len(_replicates(wildcards))
        else:
            sweep = self._sweeps[wildcards.sweep]
            count = sweep.replications * len(sweep.variants)
        return costs.minutes(count * each, self._size(wildcards), attempt)

    def _size(self, wildcards: Wildcards) -> float:
        problem = self._graphs[wildcards.graph]
        if problem.dataset:
            return costs.network_pairs(self._folders.network(problem.dataset))
        return costs.design_pairs(
            (self._problem(wildcards) if wildcards.get("mask") else problem).design
        )

    def _problem(self, wildcards: Wildcards) -> Problem:
        return self._problems[f"{wildcards.graph}/{wildcards.mask}"]


def _replicates(wildcards: Wildcards) -> range:
    first, last = map(int, wildcards.batch.split("-"))
    return range(first, last + 1)


def _methods(sweep: Sweep) -> list[str]:
    return list(dict.fromkeys(variant.identifier for variant in sweep.variants))
