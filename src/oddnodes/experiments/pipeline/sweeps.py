"""Expand the sweeps of a checked config into their designs, and the methods to run on each."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import product
from typing import Any

from oddnodes.experiments.jobs import digest, is_reference
from oddnodes.experiments.methods.command import INPUTS, OUTPUTS, PLACEHOLDER
from oddnodes.experiments.methods.method_table import Method, methods_of
from oddnodes.experiments.metrics import METRICS
from oddnodes.experiments.pipeline.config import (
    MASK_KEYS,
    PER_DATASET,
    ConfigError,
    check_reference,
    unknown,
)
from oddnodes.experiments.tasks.task_table import TASKS, TIMED_TASKS
from oddnodes.simulation.design import BIASED_PATTERNS, Design

Settings = dict[str, Any]
_DEFAULT_DESIGN = asdict(Design())
_DESIGN_KEYS = {"design", "cases", "grid"}
_DEFAULT_REPLICATIONS = 10
_LONGEST_FOLDER_NAME = 120
# The tables have columns of these names, so a user's swept setting or design key cannot.
_TAKEN_COLUMNS = {"case", "method", "replicate", "replications", "metric", "note", "version"}
_TAKEN_COLUMNS |= {"mean", "se", "low", "high", "min", "q1", "median", "q3", "max"}
_TAKEN_COLUMNS |= METRICS.keys() - {"fdr"}  # which is also a setting of the tests


@dataclass(frozen=True)
class Problem:
    """One design, that is, one value for each of a task's settings, on a data set or simulated.

    Its folders and seeds depend on the design alone, so sweeps share what they have in common.
    """

    task: str
    dataset: str | None
    design: Settings
    # What tells it from the sweep's other designs in the tables.
    columns: Settings

    @property
    def graph_design(self) -> Settings:
        """The design keys that decide how the graphs are drawn."""
        of_mask = ("interactions",) if self.dataset else MASK_KEYS
        return {key: value for key, value in self.design.items() if key not in of_mask}

    @property
    def mask_design(self) -> Settings:
        """The design keys that decide which parts of the graphs are hidden from the methods."""
        if self.dataset:
            return {"interactions": self.design.get("interactions", True)}
        keys = {key: self.design.get(key, _DEFAULT_DESIGN[key]) for key in MASK_KEYS}
        if keys["missing_pattern"] not in BIASED_PATTERNS:
            del keys["missing_bias"]
        return keys

    @cached_property
    def graph(self) -> str:
        """The folder of its graphs."""
        source = f"{self.task}~{self.dataset}" if self.dataset else ""
        return f"{TASKS[self.task].origin}/{_folder_name(self.graph_design, source) or 'paper'}"

    @cached_property
    def mask(self) -> str:
        """The subfolder of `graph` that holds the masked graphs, which the methods are given."""
        if self.dataset:
            return "interactions" if self.design.get("interactions") else "seen"
        bias = "+bias~{missing_bias}" if "missing_bias" in self.mask_design else ""
        return ("{missing_pattern}~{missing_rate}" + bias).format(**self.mask_design)

    @cached_property
    def identifier(self) -> str:
        return f"{self.graph}/{self.mask}"


@dataclass(frozen=True)
class Variant:
    """A method with one value for each of its settings."""

    name: str
    method: Method
    settings: Settings
    # Its label and the settings that are swept, as the tables give them.
    columns: Settings

    @cached_property
    def identifier(self) -> str:
        return _folder_name(self.settings, self.name)


@dataclass(frozen=True)
class Sweep:
    """A comparison on one task: every method variant is run on every problem, in replicates."""

    task: str
    problems: list[Problem]
    variants: list[Variant]
    replications: int
    from_paper: bool
    batch: int | None
    # The identifier of the variant that `compare_to` names.
    reference: str | None

    @property
    def datasets(self) -> list[str]:
        return list(dict.fromkeys(each.dataset for each in self.problems if each.dataset))

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(variant.identifier for variant in self.variants))

    @property
    def labels(self) -> list[Settings]:
        """A row for each problem and variant: their identifiers and their table columns."""
        return [
            {**problem.columns, **variant.columns}
            | {"problem_id": problem.identifier, "method_id": variant.identifier}
            for problem, variant in product(self.problems, self.variants)
        ]

    @property
    def values(self) -> dict[str, list[Any]]:
        """The values in each column that tells the designs or the methods apart."""
        found: dict[str, dict[Any, None]] = {}
        rows = [each.columns for each in self.problems] + [each.columns for each in self.variants]
        for row in rows:
            for column, value in row.items():
                found.setdefault(column, {})[value] = None
        return {column: list(values) for column, values in found.items()}


def expand(config: Settings) -> dict[str, Sweep]:
    """Return every sweep by name: those under `sweeps`, and `spam` and `links` on each data set."""
    _checked_design("convergence.design", config["convergence"]["design"])
    sweeps, methods = {}, methods_of(config)
    for task, dataset in product(PER_DATASET, config["datasets"]):
        sweeps[f"{task}_{dataset}"] = _sweep(
            task, config[task] | {"task": task}, {dataset: {}}, methods
        )
    for name, section in config["sweeps"].items():
        if name in sweeps:
            raise ConfigError(f"sweeps.{name}", "this name belongs to a study of a data set")
        if "designs_of" in section:
            section = _borrowed_designs(name, config["sweeps"]) | section
        networks = {each: {"network": each} for each in section.get("networks", [])}
        sweeps[name] = _sweep(f"sweeps.{name}", section, networks or {None: {}}, methods)
    return sweeps


def _borrowed_designs(name: str, sections: Settings) -> Settings:
    """Return the `design`, `cases` and `grid` of the sweep that `designs_of` names."""
    other = sections[name]["designs_of"]
    allowed = [key for key, section in sections.items() if "designs_of" not in section]
    if other not in allowed:
        raise ConfigError(f"sweeps.{name}.designs_of", unknown("sweep", other, allowed))
    if sections[other].get("task") != sections[name].get("task"):
        raise ConfigError(f"sweeps.{name}.designs_of", f"the sweep {other} has another task")
    return {key: sections[other][key] for key in sections[other].keys() & _DESIGN_KEYS}


def _sweep(
    key: str, section: Settings, networks: dict[Any, Settings], methods: dict[str, Method]
) -> Sweep:
    """Build one sweep from its section, which has this `key` in the config.

    `networks` has the columns that name each data set, or the one key None for simulations.
    """
    task = section.get("task", "simulation")
    problems = [
        Problem(task, dataset, design, network | columns)
        for dataset, network in networks.items()
        for design, columns in _designs(key, section, task)
    ]
    # A generator of the user's may give times too.
    may_have_times = [
        is_reference(problem.design.get("model")) or problem.design.get("periods", 1) > 1
        for problem in problems
    ]
    has_times = task in TIMED_TASKS or all(may_have_times)
    variants = list(_variants(f"{key}.methods", section["methods"], task, methods, has_times))
    if any(may_have_times) and (oracles := [v.name for v in variants if v.method.sees_truth]):
        raise ConfigError(f"{key}.methods", f"{oracles[0]} needs a built-in model, with one period")
    reference = None
    if "compare_to" in section:
        reference = _baseline_identifier(f"{key}.compare_to", section["compare_to"], variants)
    replications = section.get("replications", _DEFAULT_REPLICATIONS)
    from_paper = section.get("from_paper", False)
    return Sweep(
        task, problems, variants, replications, from_paper, section.get("batch"), reference
    )


def _baseline_identifier(key: str, wanted: str, variants: list[Variant]) -> str:
    """Return the identifier of the one variant whose label, or else method name, is `wanted`.

    It is the baseline that `compare_to` names. `key` is its place in the config, for errors.
    """
    found = [each for each in variants if each.columns["method"] == wanted]
    found = found or [each for each in variants if each.name == wanted]
    if not found:
        names = dict.fromkeys(
            name for each in variants for name in (each.name, each.columns["method"])
        )
        raise ConfigError(key, unknown("method", wanted, names))
    if len(found) > 1:
        raise ConfigError(
            key,
            f"{wanted} is run with {len(found)} settings; list the one to compare with on its "
            "own, and name it by its label",
        )
    if len(variants) == 1:
        raise ConfigError(key, "the sweep has no other method")
    return found[0].identifier


def _columns(key: str, point: Settings) -> Settings:
    """Return a point of a grid as the tables give it, with lists and mappings as JSON."""
    if taken := point.keys() & _TAKEN_COLUMNS:
        raise ConfigError(
            key, f"{min(taken)} cannot be swept: the tables have a column of that name"
        )
    return {
        name: json.dumps(value) if isinstance(value, list | dict | None) else value
        for name, value in point.items()
    }


def _grid(axes: dict[str, list[Any]]) -> Iterator[Settings]:
    return (dict(zip(axes, point, strict=True)) for point in product(*axes.values()))


def _designs(key: str, section: Settings, task: str) -> Iterator[tuple[Settings, Settings]]:
    """Yield a design and its identifying table columns, for each case at each grid point."""
    cases = section.get("cases") or {None: {}}
    for (case, overrides), point in product(cases.items(), _grid(section.get("grid", {}))):
        if both := set(overrides) & set(point):
            raise ConfigError(f"{key}.cases.{case}.{min(both)}", "is also an axis of the grid")
        design = section.get("design", {}) | overrides | point
        if task == "simulation":
            design = _checked_design(key, design)
        else:
            design = TASKS[task].defaults | design
        columns = _columns(f"{key}.grid", point)
        yield design, columns if case is None else {"case": case, **columns}


def _checked_design(key: str, design: Settings) -> Settings:
    """Check a design, and drop its default values, so that spelling one out changes no seed."""
    if is_reference(design.get("model")):
        check_reference(f"{key}.model", design["model"])
        return dict(sorted(design.items()))
    # The schema let any key pass if another design of the sweep has a generator of the user's.
    if stray := min(design.keys() - _DEFAULT_DESIGN.keys(), default=None):
        raise ConfigError(f"{key}.{stray}", unknown("key", stray, _DEFAULT_DESIGN))
    try:
        blocks = Design(**design).n_blocks
    except (TypeError, ValueError) as error:
        raise ConfigError(key, str(error)) from None
    if design.get("blocks", blocks) != blocks:
        raise ConfigError(
            key, f"blocks is {design['blocks']}, but the sizes or matrix have {blocks}"
        )
    if "block_matrix" in design and {"p", "q"} & set(design):
        raise ConfigError(key, "give either p and q or block_matrix, not both")
    return {name: value for name, value in sorted(design.items()) if value != _DEFAULT_DESIGN[name]}


def _variants(
    key: str, entries: list[Any], task: str, methods: dict[str, Method], has_times: bool
) -> Iterator[Variant]:
    """Yield each method once for each combination of those of its settings that are lists."""
    seen, needs = [], TASKS[task].needs
    suitable = [name for name, m in methods.items() if needs in m.answers and not m.sees_truth]
    for entry in entries:
        fixed = {"method": entry} if isinstance(entry, str) else dict(entry)
        name = fixed.pop("method")
        method = methods[name]
        label = fixed.pop("label", method.label)
        if needs and name not in suitable:
            raise ConfigError(key, unknown(f"method for {task}", name, suitable))
        if not has_times and (method.needs_times or (method.settings and fixed.get("forecast"))):
            raise ConfigError(
                key,
                f"{label} needs times, which only the tasks {', '.join(TIMED_TASKS)} and "
                "simulations with several periods pass on",
            )
        if method.command:
            _check_placeholders(key, name, method.command, fixed)
        for point in _grid({axis: v for axis, v in fixed.items() if isinstance(v, list)}):
            columns = {"method": label, **_columns(key, point)}
            if columns in seen:
                raise ConfigError(key, f"two methods are called {label!r}; give one a label")
            seen.append(columns)
            yield Variant(name, method, dict(sorted((fixed | point).items())), columns)


def _check_placeholders(key: str, name: str, command: str, settings: Settings) -> None:
    """Refuse a command whose `{names}` are not exactly our files and the settings given."""
    ours = [*INPUTS, *OUTPUTS, "seed"]
    theirs = set(PLACEHOLDER.findall(command)) - set(ours)
    if unfilled := theirs - settings.keys():
        raise ConfigError(
            key,
            f"the command of {name} has {{{min(unfilled)}}}, which is neither a setting given "
            f"here nor one of: {', '.join(ours)}",
        )
    if unused := settings.keys() - theirs:
        raise ConfigError(
            key, unknown(f"setting of {name}", min(unused), sorted(theirs) or ["none"])
        )


def _folder_name(settings: Settings, first: str = "") -> str:
    """Return a name such as `n~500+p~0.1`, ending in a hash if it cannot be spelt out in full."""
    parts = [first, *(f"{key}~{settings[key]}" for key in sorted(settings))]
    whole = "+".join(filter(None, parts))
    name = re.sub(r"[^\w.~+-]+", "_", whole, flags=re.ASCII)[:_LONGEST_FOLDER_NAME]
    return name if name == whole else f"{name}+{digest(whole)[:8]}"
