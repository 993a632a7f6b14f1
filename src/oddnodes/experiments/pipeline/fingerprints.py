"""Fingerprint some code and all that it imports. As a rule's parameter, it reruns the rule."""

import ast
import hashlib
import re
import sys
from collections.abc import Iterator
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
    """Changes with the code of these files, folders or `MODULE:NAME`, and of all they import.

    Comments, docstrings and layout do not count, nor do installed packages other than this one.
    Code that builds its networks from arrays alone leaves the `readers` out.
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
    """The files that `source` names, and the folders in which their imports are looked for."""
    place, name = (source, "") if Path(source).exists() else source.rsplit(":", 1)
    folders = search_folders(place)
    if name and not place.endswith(".py"):
        folders += _folder_of_editable_package(place.partition(".")[0])
        return list(_module_files(f"{place}.{name}", folders)), folders
    path = Path(place).resolve()
    inside = (file for file in path.rglob("*") if "__pycache__" not in file.parts)
    return [file for file in (path, *inside) if file.is_file()], folders


def _folder_of_editable_package(name: str) -> tuple[Path, ...]:
    spec = None if name == "oddnodes" else find_spec(name)
    if not (spec and spec.has_location and spec.origin):
        return ()
    file = Path(spec.origin)
    if "site-packages" in file.parts or name in sys.stdlib_module_names:
        return ()
    return (file.parents[1] if spec.submodule_search_locations else file.parent,)


@cache
def _imported_files(file: Path, folders: tuple[Path, ...], readers: bool) -> list[Path]:
    in_library, files = file.is_relative_to(_LIBRARY), []
    for level, name in _parse(file)[1]:
        places = (file.parents[level - 1],) if level else () if in_library else folders
        files += _module_files(name, places)
    if readers and file.is_relative_to(_LIBRARY / "network"):
        for name in _READER_CALL.findall(file.read_text(encoding="utf-8")):
            files += _module_files(f"oddnodes.io.{name}", ())
    return files


@cache
def _module_files(name: str, folders: tuple[Path, ...]) -> list[Path]:
    """The files that importing a dotted name runs: its module, and the packages above it."""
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
    """A file's digest, and its imports: the number of leading dots, and the dotted name."""
    content = file.read_bytes()
    try:
        tree = ast.parse(content) if file.suffix == ".py" else None
    except (SyntaxError, ValueError):
        # The job that imports it will report that.
        tree = None
    if tree is None:
        return hashlib.sha256(content).hexdigest(), []
    imports, words = [], set()
    for node in _prune_and_walk(tree):
        if isinstance(node, ast.Import):
            imports += [(0, alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = f"{node.module}." if node.module else ""
            imports += [(node.level, module + alias.name) for alias in node.names]
        elif isinstance(node, ast.Attribute | ast.Name):
            words.add(node.attr if isinstance(node, ast.Attribute) else node.id)
    # After `import oddnodes`, any public name in the file may be the library's.
    if not file.is_relative_to(_LIBRARY) and any(
        name.startswith("oddnodes") for _, name in imports
    ):
        imports += [(0, f"oddnodes.{word}") for word in words & oddnodes._HOMES.keys()]
    script = file.with_suffix(".R")
    beside = script.read_bytes() if file.is_relative_to(_LIBRARY) and script.is_file() else b""
    return hashlib.sha256(ast.dump(tree).encode() + beside).hexdigest(), imports


def _prune_and_walk(tree: ast.AST) -> Iterator[ast.AST]:
    """Every node of a syntax tree, from which docstrings and `if TYPE_CHECKING` are cut."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = filter(_is_run, body)
        waiting.extend(ast.iter_child_nodes(node))
        yield node


def _is_run(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.If) and not statement.orelse:
        return getattr(statement.test, "id", "") != "TYPE_CHECKING"
    return not (isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant))
