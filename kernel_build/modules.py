"""The source modules of one compilation unit, and the checks that they can be joined."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

MARKERS = Path("planner/engine/native.py")


class JoinError(SystemExit):
    """Source that would not mean the same once joined. Ends the build with its message."""


def joined_modules(entry: Path) -> dict[Path, ast.Module]:
    """`entry` and the kernel modules that it imports, each after its own imports.

    Imports between them, and `if TYPE_CHECKING` blocks, are removed.
    """
    modules: dict[Path, ast.Module] = {}
    _collect(entry, modules, ())
    _refuse_clashes(modules)
    return modules


def _collect(path: Path, modules: dict[Path, ast.Module], importers: tuple[Path, ...]) -> None:
    if path in importers:
        cycle = " -> ".join(one.as_posix() for one in (*importers[importers.index(path) :], path))
        raise JoinError(f"Kernel modules import each other: {cycle}")
    if path in modules or path == MARKERS:
        return
    tree = ast.parse(path.read_text("utf-8"), path)
    kept = []
    for statement in tree.body:
        if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
            if statement.orelse:
                raise _refusal(path, statement, "Remove its `else`.")
        elif imported := _joined_import(statement, path):
            _collect(imported, modules, (*importers, path))
        else:
            _refuse_other_imports(statement, path)
            kept.append(statement)
    modules[path] = ast.Module(kept, [])


def _joined_import(statement: ast.stmt, path: Path) -> Path | None:
    """The file of a top-level `from kernel.module import names`."""
    if not isinstance(statement, ast.ImportFrom) or statement.level:
        return None
    imported = _kernel_file(statement.module or "")
    if imported and any(alias.asname or alias.name == "*" for alias in statement.names):
        raise _refusal(path, statement, "List each name, without `as` or `*`.")
    return imported


def _refuse_other_imports(statement: ast.stmt, path: Path) -> None:
    for node in ast.walk(statement):
        if isinstance(node, ast.ImportFrom) and node.level:
            raise _refusal(path, node, "Use an absolute import.")
        if isinstance(node, ast.ImportFrom) and node.module == "__future__":
            raise _refusal(path, node, "Quote the annotations that need it instead.")
        if isinstance(node, ast.Import | ast.ImportFrom):
            for module in filter(_kernel_file, _imported_modules(node)):
                raise _refusal(path, node, f"Write `from {module} import ...` at the top level.")


def _imported_modules(node: ast.Import | ast.ImportFrom) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    else:
        yield str(node.module)
        yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _kernel_file(module: str) -> Path | None:
    """The module's file, if it defines kernels, their constants or their markers."""
    path = Path(module.replace(".", "/") + ".py")
    # Compared as text, since some file systems would take the class `Heap` for heap.py.
    if not module.startswith("planner.") or path.name not in (
        f.name for f in path.parent.glob("*")
    ):
        return None
    marked = re.search(r"^\s*@(kernel|native)\b|^\w+: Final =", path.read_text("utf-8"), re.M)
    return path if marked or path == MARKERS else None


def _refusal(path: Path, node: ast.stmt, fix: str) -> JoinError:
    line = ast.unparse(node).splitlines()[0]
    return JoinError(f"{path.as_posix()}:{node.lineno}: cannot join `{line}`. {fix}")


def _refuse_clashes(modules: dict[Path, ast.Module]) -> None:
    homes: dict[str, Path] = {}
    for path, tree in modules.items():
        for name in (name for statement in tree.body for name in _defined_names(statement)):
            if homes.setdefault(name, path) != path:
                both = f"{homes[name].as_posix()} and {path.as_posix()}"
                raise JoinError(f"{name} is defined in both {both}. Rename one.")


def _defined_names(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
        return [n.id for n in names if isinstance(n.ctx, ast.Store) and n.id != "__all__"]
    return []
