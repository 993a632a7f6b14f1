"""Refuse a wrong config before anything runs, naming the key and what is allowed."""

import difflib
import json
import re
import shlex
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from oddnodes.experiments.datasets.catalogue import MODULES, STUDIED_BY_NAME
from oddnodes.experiments.jobs import is_reference
from oddnodes.experiments.methods.command import OUTPUTS, PLACEHOLDER
from oddnodes.experiments.methods.method_table import Method, methods_of
from oddnodes.experiments.metrics import METRICS
from oddnodes.experiments.studies.study_table import STUDIES
from oddnodes.experiments.tasks.task_table import REAL_TASKS, TASKS
from oddnodes.simulation.design import CHOICES

# YAML 1.1 reads 1e-3 as text, and Snakemake's --config every nested number.
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
# Under these keys, text stays text even if it spells a number.
_TEXT_KEYS = {"label", "title", "caption", "path", "read", "group", "subfolder", "only"}
_TEXT_KEYS |= {"networks", "compare_to", "depends", "rc", "colours", "labels", "note"}
_TEXT_KEYS |= {"x_label", "y_label"}
# The design keys that say which pairs are hidden from methods. The graphs do not depend on them.
MASK_KEYS = ("missing_rate", "missing_pattern", "missing_bias")
# Sections that become one sweep for each data set.
PER_DATASET = ("spam", "links")
_BOUNDS = {
    "minimum": "at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}


class ConfigError(ValueError):
    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"config key {key or '(top level)'}: {problem}")


def checked(config: dict[str, Any], schema_file: Path) -> dict[str, Any]:
    """Validate `config` and return a plain copy, without the sweeps that are switched off."""
    config = _with_numbers(json.loads(json.dumps(config, default=str)))
    schema = _whole_schema(schema_file)
    _validate("", config, schema)
    for name, entry in config.get("methods", {}).items():
        _check_own_method(f"methods.{name}", entry)
    config["sweeps"] = {name: sweep for name, sweep in config["sweeps"].items() if sweep}
    definitions = {"$defs": schema["$defs"]}
    methods = _method_rules(methods_of(config))
    for task in PER_DATASET:
        rules = _design_rules(TASKS[task].design) | methods
        _validate(task, config[task], definitions | {"properties": rules})
    for name, sweep in config["sweeps"].items():
        keys = (
            TASKS[sweep["task"]].design
            if "task" in sweep
            else schema["$defs"]["design"]["properties"]
        )
        other = config["sweeps"].get(sweep.get("designs_of"), {})
        # A user's generator may take any key, so only those of the mask can be checked.
        is_open = "task" not in sweep and _names_a_generator(other | sweep)
        rules = _design_rules({key: keys[key] for key in MASK_KEYS} if is_open else keys, is_open)
        _validate(f"sweeps.{name}", sweep, definitions | {"properties": rules | methods})
    _check_datasets(config)
    return config


def _check_datasets(config: dict[str, Any]) -> None:
    """Check the data sets' names, and add to `datasets` those that only a sweep names."""
    for key, sweep in config["sweeps"].items():
        for name in sweep.get("networks", []):
            if name not in (known := config["datasets"] | MODULES):
                raise ConfigError(f"sweeps.{key}.networks", unknown("data set", name, known))
            config["datasets"].setdefault(name, {})
    for name, source in config["datasets"].items():
        # A user's file may share its name with a benchmark network, but not pass for the paper's.
        if name in STUDIED_BY_NAME if "path" in source else name not in MODULES:
            raise ConfigError(
                f"datasets.{name}",
                f"a data set has either a path or one of the built-in names: {', '.join(MODULES)}",
            )


def _check_own_method(key: str, entry: dict[str, Any]) -> None:
    """Check a user's entry under `methods`: one usable `python` or `command`, and its files."""
    if ("python" in entry) == ("command" in entry):
        raise ConfigError(key, "give either python or command")
    if "python" in entry:
        check_reference(f"{key}.python", entry["python"])
    else:
        try:
            shlex.split(entry["command"])
        except ValueError as error:
            raise ConfigError(f"{key}.command", f"it cannot be split into words: {error}") from None
        if not set(PLACEHOLDER.findall(entry["command"])) & set(OUTPUTS):
            raise ConfigError(f"{key}.command", "it must name {out}, {links} or both, to write to")
    for file in entry.get("depends", []):
        if not Path(file).exists():
            raise ConfigError(f"{key}.depends", f"there is no {file} in {Path.cwd()}")


def check_reference(key: str, reference: str) -> None:
    """Check that a reference to code has the right form and its file exists, without running it."""
    place, _, name = reference.rpartition(":")
    is_file = place.endswith(".py")
    if not (name.isidentifier() and (is_file or all(map(str.isidentifier, place.split("."))))):
        raise ConfigError(key, f"{reference!r} is neither FILE.py:NAME nor MODULE:NAME")
    if is_file and not Path(place).is_file():
        raise ConfigError(key, f"there is no {place} in {Path.cwd()}")


def _with_numbers(value: Any) -> Any:
    """Turn text that spells a number into that number, at any depth, except under `_TEXT_KEYS`."""
    if isinstance(value, dict):
        return {
            key: item if key in _TEXT_KEYS else _with_numbers(item) for key, item in value.items()
        }
    if isinstance(value, list):
        return [_with_numbers(item) for item in value]
    if isinstance(value, str) and _NUMBER.fullmatch(value):
        value = float(value)
    if not isinstance(value, float):
        return value
    # Rounded, so that the last bit changes no seed. `n: 1e3` can count nodes.
    value = float(f"{value:.12g}")
    return int(value) if value.is_integer() else value


def _whole_schema(file: Path) -> dict[str, Any]:
    """Read the schema, and add the parts that the tables of tasks, metrics and studies declare."""
    schema = yaml.safe_load(file.read_text(encoding="utf-8"))
    schema["$defs"] |= {"task": {"enum": list(REAL_TASKS)}, "metric": {"enum": list(METRICS)}}
    schema["$defs"]["design"]["properties"] |= {
        key: {"enum": list(CHOICES[key])} for key in CHOICES
    }
    schema["properties"] |= {name: study.section for name, study in STUDIES.items()}
    return schema


def _validate(key: str, value: Any, schema: dict[str, Any]) -> None:
    if errors := list(Draft202012Validator(schema).iter_errors(value)):
        # A misspelt key also leaves a required one missing; the misspelling is the cause.
        raise _explained(key, min(errors, key=lambda error: error.validator == "required"))


def _names_a_generator(sweep: dict[str, Any]) -> bool:
    """Tell whether any design of the sweep has a user's function as its model."""
    designs = [sweep.get("design", {}), *sweep.get("cases", {}).values()]
    in_grid = sweep.get("grid", {}).get("model", [])
    return any(map(is_reference, [*(design.get("model") for design in designs), *in_grid]))


def _design_rules(keys: dict[str, Any], is_open: bool = False) -> dict[str, Any]:
    """Return the schemas of `design`, `cases` and `grid`. `is_open` allows other keys too."""
    design = {"properties": keys, "additionalProperties": is_open}
    grid = {
        "properties": {key: _list_of(rule) for key, rule in keys.items()},
        "additionalProperties": is_open and _list_of(True),
    }
    return {"design": design, "grid": grid, "cases": {"additionalProperties": design}}


def _method_rules(methods: dict[str, Method]) -> dict[str, Any]:
    """Return the schema of a sweep's `methods`: known names, each with its own settings."""
    name = {"enum": list(methods)}
    settings = [
        {
            "if": {"properties": {"method": {"const": each}}, "required": ["method"]},
            "then": {
                "additionalProperties": method.settings is None and _one_or_list(True),
                "properties": {"method": True, "label": {"type": "string"}}
                | {key: _one_or_list(rule) for key, rule in (method.settings or {}).items()},
            },
        }
        for each, method in methods.items()
    ]
    entry = {"type": "object", "required": ["method"], "properties": {"method": name}}
    item = {"if": {"type": "string"}, "then": name, "else": entry | {"allOf": settings}}
    return {"methods": {"items": item}}


def _one_or_list(rule: Any) -> dict[str, Any]:
    """Return a JSON schema for one value that meets `rule`, or a list of such values."""
    return {"if": {"type": "array"}, "then": _list_of(rule), "else": rule}


def _list_of(rule: Any) -> dict[str, Any]:
    return {"type": "array", "minItems": 1, "uniqueItems": True, "items": rule}


def _explained(section: str, error: ValidationError) -> ConfigError:
    """Turn a validator's error into one that names the key and says what is allowed."""
    key = ".".join(map(str, [section, *error.absolute_path])).lstrip(".")
    rule: Any = error.schema
    value: Any = error.instance
    if error.validator == "additionalProperties":
        stray = next(name for name in value if name not in rule["properties"])
        return ConfigError(f"{key}.{stray}".lstrip("."), unknown("key", stray, rule["properties"]))
    if error.validator == "enum":
        return ConfigError(key, unknown("value", value, rule["enum"]))
    if error.validator in _BOUNDS:
        limits = " and ".join(
            f"{words} {rule[end]}" for end, words in _BOUNDS.items() if end in rule
        )
        return ConfigError(key, f"{value} is out of range; allowed: {limits}")
    if error.validator == "pattern":
        return ConfigError(key, f"{value!r} is not a usable name; allowed: {rule['description']}")
    return ConfigError(key, error.message)


def unknown(what: str, value: Any, allowed: Any) -> str:
    """Word the message for a name that is not among the `allowed`, with the closest one."""
    names = [str(name) for name in allowed]
    close = difflib.get_close_matches(str(value), names, n=1)
    guess = f" (did you mean {close[0]}?)" if close else ""
    return f"unknown {what} {value!r}{guess}; allowed: {', '.join(names)}"
