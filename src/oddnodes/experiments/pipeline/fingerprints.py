"""Hash some code and all that it imports. As a rule's parameter, the hash reruns the rule."""

import ast
import hashlib
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import oddnodes
from oddnodes.experiments.jobs import search_folders

_LIBRARY = Path(oddnodes.__file__).parent
# Where `Network(data)` imports a module of `io` by its name, with `reader("frames")`.
_READER_CALL = re.compile(r'\breader\("([\w.]+)"\)')


@cache
def fingerprint(*sources: str, readers: bool = True) -> str:
    """Hash the code of these files, folders or `MODULE:NAME` references, and all that it imports.

    Comments, docstrings and layout do not count, nor do installed packages other than this one.
    Without `readers`, the modules that `Network(data)` imports on demand do not count either.
    """
    digests = set()
    for source in sources:
        waiting, folders = _starting_files(source)
        reached = set()
        while waiting:
            if (file := waiting.pop()) not in reached:
                reached.add(file)
                waiting += _imported_files(file, folders, readers)
        digests |= {_parse(file)[0] for file in reached}
    return hashlib.sha256("".join(sorted(digests)).encode()).hexdigest()[:16]


def _starting_files(source: str) -> tuple[list[Path], tuple[Path, ...]]:
    """Return the files that `source` names, and the folders in which to look for their imports."""
    place, name = (source, "") if Path(source).exists() else source.rsplit(":", 1)
    folders = search_folders(place)
    if name and not place.endswith(".py"):
        folders += _folder_of_editable_package(place.partition(".")[0])
        return list(_module_files(f"{place}.{name}", folders)), folders
    path = Path(place).resolve()
    inside = (file for file in path.rglob("*") if "__pycache__" not in file.parts)
    return [file for file in (path, *inside) if file.is_file()], folders


def _folder_of_editable_package(name: str) -> tuple[Path, ...]:
    """Return the folder that holds a package, unless it is installed or part of Python."""
    spec = None if name == "oddnodes" else find_spec(name)
    if not (spec and spec.has_location and spec.origin):
        return ()
    file = Path(spec.origin)
    if "site-packages" in file.parts or name in sys.stdlib_module_names:
        return ()
    return (file.parents[1] if spec.submodule_search_locations else file.parent,)


@cache
def _imported_files(file: Path, folders: tuple[Path, ...], readers: bool) -> list[Path]:
    """Return the files that `file` imports directly, from this package or from `folders`."""
    in_library, files = file.is_relative_to(_LIBRARY), []
    for level, name in _parse(file)[1]:
        places = () if in_library else folders
        if level:
            places = (file.parents[level - 1],)
        files += _module_files(name, places)
    if readers and file.is_relative_to(_LIBRARY / "network"):
        for name in _READER_CALL.findall(file.read_text(encoding="utf-8")):
            files += _module_files(f"oddnodes.io.{name}", ())
    return files


@cache
def _module_files(name: str, folders: tuple[Path, ...]) -> list[Path]:
    """Return the files that importing a dotted name runs: its module and the packages above it."""
    parts = name.split(".")
    if parts[0] == "oddnodes":
        # A public name, such as `oddnodes.OutlierTest`, is imported from its module on first use.
        home = oddnodes._HOMES.get(parts[1]) if len(parts) > 1 else None
        parts, folders = (home or name).split(".")[1:], (_LIBRARY,)
    paths = (
        folder.joinpath(*parts[:end]) for folder in folders for end in range(1, len(parts) + 1)
    )
    files = (file for path in paths for file in (path.with_suffix(".py"), path / "__init__.py"))
    return [file for file in files if file.is_file()]


@cache
def _parse(file: Path) -> tuple[str, list[tuple[int, str]]]:
    """Return a file's digest, and its imports as the number of leading dots and the dotted name."""
    content, tree = file.read_bytes(), None
    if file.suffix == ".py":
        # The job that imports a broken file will report it.
        with suppress(SyntaxError, ValueError):
            tree = ast.parse(content)
    if tree is None:
        return hashlib.sha256(content).hexdigest(), []
    imports = []
    for node in _prune_and_walk(tree):
        if isinstance(node, ast.Import):
            imports += [(0, alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = f"{node.module}." if node.module else ""
            imports += [(node.level, module + alias.name) for alias in node.names]
    code = ast.dump(tree)
    if file.is_relative_to(_LIBRARY):
        # methods/peers.py runs the R script of its own name.
        if (script := file.with_suffix(".R")).is_file():
            code += script.read_text(encoding="utf-8")
    elif any(name.startswith("oddnodes") for _, name in imports):
        # After `import oddnodes`, any public name in a user's file may be the library's.
        words = {getattr(node, "attr", getattr(node, "id", "")) for node in ast.walk(tree)}
        imports += [(0, f"oddnodes.{word}") for word in words & oddnodes._HOMES.keys()]
    return hashlib.sha256(code.encode()).hexdigest(), imports


def _prune_and_walk(node: ast.AST) -> Iterator[ast.AST]:
    """Cut docstrings and `if TYPE_CHECKING` out of a syntax tree, and yield its statements."""
    if body := getattr(node, "body", None):
        body[:] = filter(_affects_behaviour, body)
    yield node
    for block in ("body", "orelse", "handlers", "finalbody", "cases"):
        for child in getattr(node, block, ()):
            yield from _prune_and_walk(child)


def _affects_behaviour(statement: ast.stmt) -> bool:
    """Tell whether a statement affects a run, unlike a docstring or `if TYPE_CHECKING` block."""
    if isinstance(statement, ast.If) and not statement.orelse:
        return getattr(statement.test, "id", "") != "TYPE_CHECKING"
    return not (isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant))
