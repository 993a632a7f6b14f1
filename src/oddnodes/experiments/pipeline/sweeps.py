"""Turn the sweeps of a checked config into problems, and the methods to run on each."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import product
from typing import Any

from oddnodes.experiments.methods.table import METHODS
from oddnodes.experiments.pipeline.config import ConfigError, unknown
from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.studies.seeds import identifier

Settings = dict[str, Any]
# Sections of the config that become one sweep for each data set, and what each asks of a method.
REAL_TASKS = {"spam": "outliers", "links": "links"}
_DEFAULT_DESIGN = asdict(Design())
_DEFAULT_REPLICATIONS = 10


@dataclass(frozen=True)
class Problem:
    """The identifier seeds its graphs. It depends on the design alone, not on the sweep."""

    identifier: str
    design: Settings
    columns: Settings


@dataclass(frozen=True)
class Variant:
    """A method with its settings."""

    identifier: str
    method: str
    settings: Settings
    columns: Settings


@dataclass(frozen=True)
class Sweep:
    task: str
    dataset: str | None
    problems: list[Problem]
    variants: list[Variant]
    replications: int
    plot: Settings | None
    from_paper: bool

    @cached_property
    def designs(self) -> dict[str, Settings]:
        return {problem.identifier: problem.design for problem in self.problems}

    @property
    def labels(self) -> list[Settings]:
        """What each problem and method are called in this sweep's tables."""
        return [
            {**problem.columns, **variant.columns}
            | {"problem_id": problem.identifier, "method_id": variant.identifier}
            for problem, variant in product(self.problems, self.variants)
        ]


def expand(config: Settings) -> dict[str, Sweep]:
    sweeps = {}
    for task, dataset in product(REAL_TASKS, config["datasets"]):
        sweeps[f"{task}_{dataset}"] = _sweep(task, config[task], config["seed"], task, dataset)
    for name, section in config["sweeps"].items():
        if name in sweeps:
            raise ConfigError(f"sweeps.{name}", "this name belongs to a study of a data set")
        sweeps[name] = _sweep(f"sweeps.{name}", section, config["seed"], "simulation", None)
    return sweeps


def _sweep(key: str, section: Settings, seed: int, task: str, dataset: str | None) -> Sweep:
    problems = [
        Problem(identifier(seed, task, dataset, design), design, columns)
        for design, columns in _designs(key, section, task)
    ]
    variants = list(_variants(f"{key}.methods", section["methods"], task))
    plot = section.get("plot")
    if plot:
        varied = {column for variant in variants for column in variant.columns}
        _check_plot(f"{key}.plot", plot, varied | set(problems[0].columns))
    replications = section.get("replications", _DEFAULT_REPLICATIONS)
    from_paper = section.get("from_paper", False)
    return Sweep(task, dataset, problems, variants, replications, plot, from_paper)


def _grid(axes: dict[str, list[Any]]) -> Iterator[Settings]:
    return (dict(zip(axes, point, strict=True)) for point in product(*axes.values()))


def _designs(key: str, section: Settings, task: str) -> Iterator[tuple[Settings, Settings]]:
    """Each design, and the columns that tell it from the others."""
    cases = section.get("cases") or {None: {}}
    for (case, overrides), point in product(cases.items(), _grid(section.get("grid", {}))):
        if both := set(overrides) & set(point):
            raise ConfigError(f"{key}.cases.{case}.{min(both)}", "is also an axis of the grid")
        design = section.get("design", {}) | overrides | point
        if task == "simulation":
            design = checked_design(key, design)
        columns = {name: json.dumps(v) if isinstance(v, list) else v for name, v in point.items()}
        yield design, columns if case is None else {"case": case, **columns}


def checked_design(key: str, design: Settings) -> Settings:
    """The design without its default values, so that spelling one out changes no seed."""
    try:
        blocks = Design(**design).n_blocks
    except ValueError as error:
        raise ConfigError(key, str(error)) from None
    if design.get("blocks", blocks) != blocks:
        raise ConfigError(
            key, f"blocks is {design['blocks']}, but the sizes or matrix have {blocks}"
        )
    if "block_matrix" in design and {"p", "q"} & set(design):
        raise ConfigError(key, "give either p and q or block_matrix, not both")
    return {name: value for name, value in sorted(design.items()) if value != _DEFAULT_DESIGN[name]}


def _variants(key: str, entries: list[Any], task: str) -> Iterator[Variant]:
    """Each method, once for each combination of its settings that are lists."""
    seen = []
    for entry in entries:
        fixed = {"method": entry} if isinstance(entry, str) else dict(entry)
        name = fixed.pop("method")
        label = fixed.pop("label", METHODS[name].label)
        if task in REAL_TASKS and name not in (suitable := _suitable(task)):
            raise ConfigError(key, unknown(f"method for {task}", name, suitable))
        for point in _grid({axis: v for axis, v in fixed.items() if isinstance(v, list)}):
            columns = {"method": label, **point}
            if columns in seen:
                raise ConfigError(key, f"two methods are called {label!r}; give one a label")
            seen.append(columns)
            settings = dict(sorted((fixed | point).items()))
            yield Variant(f"{name}-{identifier(settings)[:8]}", name, settings, columns)


def _suitable(task: str) -> list[str]:
    return [
        name
        for name, method in METHODS.items()
        if REAL_TASKS[task] in method.answers and not method.sees_truth
    ]


def _check_plot(key: str, plot: Settings, columns: set[str]) -> None:
    panels = plot.get("panels", [])
    roles: list[tuple[str, str]] = [(role, plot[role]) for role in ("x", "colour") if role in plot]
    roles += [("panels", name) for name in ([panels] if isinstance(panels, str) else panels)]
    for role, column in roles:
        if column not in columns:
            raise ConfigError(f"{key}.{role}", unknown("column", column, sorted(columns)))
