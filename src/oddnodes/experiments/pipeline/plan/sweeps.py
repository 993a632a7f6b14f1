"""Turn the sweeps of a checked config into problems, and the methods to run on each."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import product
from typing import Any

from oddnodes.experiments.methods.table import METHODS
from oddnodes.experiments.pipeline.plan.config import PER_DATASET, ConfigError, unknown
from oddnodes.experiments.pipeline.plan.names import folder_name
from oddnodes.experiments.tasks.table import TASKS
from oddnodes.simulation.design import Design

Settings = dict[str, Any]
_DEFAULT_DESIGN = asdict(Design())
_MASK_KEYS = ("missing_rate", "missing_pattern")
_DESIGN_KEYS = {"design", "cases", "grid"}
_DEFAULT_REPLICATIONS = 10


@dataclass(frozen=True)
class Problem:
    """One design. Its folders and seeds depend on the design alone, not on the sweep."""

    task: str
    dataset: str | None
    design: Settings
    columns: Settings

    @property
    def graph_design(self) -> Settings:
        return {key: value for key, value in self.design.items() if key not in _MASK_KEYS}

    @property
    def mask_design(self) -> Settings:
        if self.dataset:
            return {}
        return {key: self.design.get(key, _DEFAULT_DESIGN[key]) for key in _MASK_KEYS}

    @cached_property
    def graph(self) -> str:
        source = f"{self.task}~{self.dataset}" if self.dataset else ""
        return f"{TASKS[self.task].origin}/{folder_name(self.graph_design, source, 'paper')}"

    @cached_property
    def mask(self) -> str:
        if self.dataset:
            return "seen"
        return "{missing_pattern}~{missing_rate}".format(**self.mask_design)

    @cached_property
    def identifier(self) -> str:
        return f"{self.graph}/{self.mask}"


@dataclass(frozen=True)
class Variant:
    """A method with its settings."""

    method: str
    settings: Settings
    columns: Settings

    @cached_property
    def identifier(self) -> str:
        return folder_name(self.settings, self.method)


@dataclass(frozen=True)
class Sweep:
    task: str
    problems: list[Problem]
    variants: list[Variant]
    replications: int
    plot: Settings | None
    from_paper: bool
    batch: int | None

    @property
    def datasets(self) -> list[str]:
        return list(dict.fromkeys(each.dataset for each in self.problems if each.dataset))

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(variant.identifier for variant in self.variants))

    @property
    def labels(self) -> list[Settings]:
        """What each problem and method are called in this sweep's tables."""
        return [
            {**problem.columns, **variant.columns}
            | {"problem_id": problem.identifier, "method_id": variant.identifier}
            for problem, variant in product(self.problems, self.variants)
        ]


def expand(config: Settings) -> dict[str, Sweep]:
    checked_design("convergence.design", config["convergence"]["design"])
    sweeps = {}
    for task, dataset in product(PER_DATASET, config["datasets"]):
        sweeps[f"{task}_{dataset}"] = _sweep(task, config[task], task, {dataset: {}})
    for name, section in config["sweeps"].items():
        if name in sweeps:
            raise ConfigError(f"sweeps.{name}", "this name belongs to a study of a data set")
        if "designs_of" in section:
            section = _borrowed_designs(name, config["sweeps"]) | section
        networks = {each: {"network": each} for each in section.get("networks", [])}
        task = section.get("task", "simulation")
        sweeps[name] = _sweep(f"sweeps.{name}", section, task, networks or {None: {}})
    return sweeps


def _borrowed_designs(name: str, sections: Settings) -> Settings:
    other = sections[name]["designs_of"]
    lenders = [key for key, section in sections.items() if "designs_of" not in section]
    if other not in lenders:
        raise ConfigError(f"sweeps.{name}.designs_of", unknown("sweep", other, lenders))
    if sections[other].get("task") != sections[name].get("task"):
        raise ConfigError(f"sweeps.{name}.designs_of", f"the sweep {other} has another task")
    return {key: sections[other][key] for key in sections[other].keys() & _DESIGN_KEYS}


def _sweep(key: str, section: Settings, task: str, networks: dict[Any, Settings]) -> Sweep:
    problems = [
        Problem(task, dataset, design, network | columns)
        for dataset, network in networks.items()
        for design, columns in _designs(key, section, task)
    ]
    variants = list(_variants(f"{key}.methods", section["methods"], task))
    plot = section.get("plot")
    if plot:
        varied = {column for variant in variants for column in variant.columns}
        _check_plot(f"{key}.plot", plot, varied | set(problems[0].columns))
    replications = section.get("replications", _DEFAULT_REPLICATIONS)
    from_paper = section.get("from_paper", False)
    return Sweep(task, problems, variants, replications, plot, from_paper, section.get("batch"))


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
        else:
            design = TASKS[task].defaults | design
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
        if TASKS[task].needs and name not in (suitable := _suitable(task)):
            raise ConfigError(key, unknown(f"method for {task}", name, suitable))
        if task != "forecast" and (METHODS[name].needs_times or fixed.get("forecast")):
            raise ConfigError(key, f"{label} needs times, which only the task forecast passes on")
        for point in _grid({axis: v for axis, v in fixed.items() if isinstance(v, list)}):
            columns = {"method": label, **point}
            if columns in seen:
                raise ConfigError(key, f"two methods are called {label!r}; give one a label")
            seen.append(columns)
            settings = dict(sorted((fixed | point).items()))
            yield Variant(name, settings, columns)


def _suitable(task: str) -> list[str]:
    return [
        name
        for name, method in METHODS.items()
        if TASKS[task].needs in method.answers and not method.sees_truth
    ]


def _check_plot(key: str, plot: Settings, columns: set[str]) -> None:
    panels = plot.get("panels", [])
    roles: list[tuple[str, str]] = [(role, plot[role]) for role in ("x", "colour") if role in plot]
    roles += [("panels", name) for name in ([panels] if isinstance(panels, str) else panels)]
    for role, column in roles:
        if column not in columns:
            raise ConfigError(f"{key}.{role}", unknown("column", column, sorted(columns)))
