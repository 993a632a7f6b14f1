"""Find a step's function by name, and fingerprint all the library code that it can reach."""

import ast
import hashlib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

_SOURCE_ROOT = Path(__file__).parents[3]
PACKAGE = "oddnodes.experiments"

Step = dict[str, Any]


def step(function: str, /, *also_runs: str, **settings: Any) -> Step:
    """A library call. As a rule's parameter, it reruns the rule if its code or settings change."""
    function = f"{PACKAGE}.{function}"
    return {"function": function, "settings": settings, "code": fingerprint(function, *also_runs)}


def resolve(step: str) -> Callable[..., Any]:
    """The function that `package.module:function` names."""
    module, function = step.split(":")
    return getattr(import_module(module), function)


@cache
def fingerprint(*steps: str) -> str:
    """Changes with the code of these modules and of all they import, but not with comments."""
    reached: set[str] = set()
    waiting = [step.split(":")[0] for step in steps]
    while waiting:
        module = waiting.pop()
        if module not in reached:
            reached.add(module)
            waiting.extend(_parse(module)[1])
    digests = "".join(_parse(module)[0] for module in sorted(reached))
    return hashlib.sha256(digests.encode()).hexdigest()[:16]


def _file(module: str) -> Path:
    path = _SOURCE_ROOT.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _parse(module: str) -> tuple[str, list[str]]:
    """A module's digest, and the library modules it imports, inside functions too."""
    tree = ast.parse(_file(module).read_bytes())
    imported = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    ours = [name for name in imported if name.startswith("oddnodes.") and _file(name).is_file()]
    script = _file(module).with_suffix(".R")
    code = ast.dump(tree).encode() + (script.read_bytes() if script.is_file() else b"")
    return hashlib.sha256(code).hexdigest(), ours
