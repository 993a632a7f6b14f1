"""Refuse a wrong config before anything runs, naming the key and what is allowed."""

import difflib
import json
import re
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from oddnodes.experiments.datasets.catalogue import MODULES, STUDIED_BY_NAME
from oddnodes.experiments.methods.table import METHODS
from oddnodes.experiments.tasks.table import REAL_TASKS

# YAML 1.1 reads 1e-3 as text, and Snakemake's --config every nested number.
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_TEXT_KEYS = {"label", "title", "caption", "path", "read", "group", "subfolder", "only"}
_TEXT_KEYS |= {"networks"}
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
    """A plain copy of `config`, with numbers as numbers and switched-off sweeps dropped."""
    config = _with_numbers(json.loads(json.dumps(config, default=str)))
    schema = yaml.safe_load(schema_file.read_text(encoding="utf-8"))
    _complete(schema)
    errors = list(Draft202012Validator(schema).iter_errors(config))
    if errors:
        # A misspelt key also leaves a required one missing; the misspelling is the cause.
        raise _explained(min(errors, key=lambda error: error.validator == "required"))
    config["sweeps"] = {name: sweep for name, sweep in config["sweeps"].items() if sweep}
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
    return config


def _with_numbers(value: Any) -> Any:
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


def _complete(schema: dict[str, Any]) -> None:
    """Add the parts that follow from others: grids from the design, methods from their table."""
    definitions = schema["$defs"]
    sweep = schema["properties"]["sweeps"]["additionalProperties"]["else"]
    sweep["properties"]["task"]["enum"] = list(REAL_TASKS)
    sweep["allOf"] = [
        {"if": {"required": ["task"]}, "else": _designed(definitions["design"]["properties"])},
        *(
            {"if": _has("task", name), "then": _designed(task.design)}
            for name, task in REAL_TASKS.items()
        ),
    ]
    for name in PER_DATASET:
        schema["properties"][name]["allOf"] = [_designed(REAL_TASKS[name].design)]
    definitions["method_name"]["enum"] = list(METHODS)
    definitions["method_entry"]["allOf"] = [
        {
            "if": _has("method", name),
            "then": {
                "additionalProperties": False,
                "properties": {"method": True, "label": {"type": "string"}}
                | {
                    key: {"if": {"type": "array"}, "then": _list_of(rule), "else": rule}
                    for key, rule in method.settings.items()
                },
            },
        }
        for name, method in METHODS.items()
    ]


def _has(key: str, value: str) -> dict[str, Any]:
    return {"properties": {key: {"const": value}}, "required": [key]}


def _designed(keys: dict[str, Any]) -> dict[str, Any]:
    """The rules for a sweep's `design`, `cases` and `grid`, from those for each design key."""
    design = {"type": "object", "additionalProperties": False, "properties": keys}
    grid = design | {"properties": {key: _list_of(rule) for key, rule in keys.items()}}
    cases = {"type": "object", "additionalProperties": design}
    return {"properties": {"design": design, "grid": grid, "cases": cases}}


def _list_of(rule: Any) -> dict[str, Any]:
    return {"type": "array", "minItems": 1, "uniqueItems": True, "items": rule}


def _explained(error: ValidationError) -> ConfigError:
    key = ".".join(map(str, error.absolute_path))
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
    names = [str(name) for name in allowed]
    close = difflib.get_close_matches(str(value), names, n=1)
    guess = f" (did you mean {close[0]}?)" if close else ""
    return f"unknown {what} {value!r}{guess}; allowed: {', '.join(names)}"
