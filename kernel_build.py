"""Turns the engine's typed Python into Cython's pure Python mode, one C module per package.

A package's `kernels.py` and every module of kernels or constants that it imports are joined into
one unit, so that the C compiler inlines across files and no declaration is repeated in a .pxd file.
The markers of `planner.engine.native` become Cython's own. Inside functions only types change.
"""

import ast
import re
from pathlib import Path

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "infer_types": True,
    "auto_pickle": False,
}
PRELUDE = """\
import cython
from libc.math cimport INFINITY, cos, sqrt
ctypedef long long Long
ctypedef unsigned char Byte
ctypedef unsigned char* ByteRow
ctypedef int* IntRow
ctypedef unsigned char[::1] Bytes
ctypedef int[::1] Ints
ctypedef long long[::1] Longs
ctypedef double[::1] Floats
ctypedef const double[::1] ReadFloats
ctypedef const int[::1] ReadInts
ctypedef const long long[::1] ReadLongs
ctypedef const unsigned char[::1] ReadBytes
"""
C_TYPES = {
    "int": "cython.int",
    "bool": "cython.bint",
    "float": "cython.double",
    "None": "cython.void",
}
DECORATORS = {
    "kernel": ["cython.cfunc", "cython.nogil", "cython.exceptval(check=False)"],
    "native": ["cython.final", "cython.cclass"],
}
MARKERS = Path("planner/engine/native.py")


def write_unit(entry: Path, target: Path) -> Path:
    """Write the unit for `entry`, leaving an unchanged file alone so that it is not recompiled."""
    modules: dict[Path, ast.Module] = {}
    _collect(entry, modules)
    _refuse_clashes(modules)
    text = PRELUDE + "\n".join(_translate(s) for tree in modules.values() for s in tree.body)
    if not target.exists() or target.read_text("utf-8") != text:
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, "utf-8")
    return target


def _joined_module(statement: ast.stmt) -> Path | None:
    """The file that this statement imports, if it belongs in the unit."""
    if not isinstance(statement, ast.ImportFrom) or "planner." not in (statement.module or ""):
        return None
    path = Path(*str(statement.module).split(".")).with_suffix(".py")
    return path if re.search(r"@kernel|@native|: Final =", path.read_text("utf-8")) else None


def _collect(path: Path, modules: dict[Path, ast.Module]) -> None:
    """Add a module after those it imports."""
    if path in modules or path == MARKERS:
        return
    tree = ast.parse(path.read_text("utf-8"))
    for imported in filter(None, map(_joined_module, tree.body)):
        _collect(imported, modules)
    modules[path] = tree


def _refuse_clashes(modules: dict[Path, ast.Module]) -> None:
    homes: dict[str, Path] = {}
    for path, tree in modules.items():
        for statement in tree.body:
            if isinstance(statement, ast.FunctionDef | ast.ClassDef):
                name = statement.name
            elif isinstance(statement, ast.AnnAssign):
                name = ast.unparse(statement.target)
            else:
                continue
            if homes.setdefault(name, path) != path:
                raise SystemExit(f"{name} is defined in both {homes[name]} and {path}")


def _translate(statement: ast.stmt) -> str:
    if _joined_module(statement) or ast.unparse(statement).startswith("if TYPE_CHECKING"):
        return ""
    if isinstance(statement, ast.AnnAssign) and ast.unparse(statement.annotation) == "Final":
        assert statement.value is not None
        return f"cdef enum:\n    {ast.unparse(statement.target)} = {ast.unparse(statement.value)}"
    for node in ast.walk(statement):
        if isinstance(node, ast.FunctionDef) and _is_quoted(node.returns):
            node.returns = None
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.decorator_list:
            _expand_marker(node)
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "row_at":
            array, start = node.args
            node.func, node.args = _expression("cython.address"), [ast.Subscript(array, start)]
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "truncated":
            node.func, node.args = _expression("cython.cast"), [_expression("Long"), *node.args]
    return ast.unparse(statement)


def _expand_marker(node: ast.FunctionDef | ast.ClassDef) -> None:
    marker = ast.unparse(node.decorator_list[0])
    if marker not in DECORATORS:
        return
    node.decorator_list = [_expression(text) for text in DECORATORS[marker]]
    if isinstance(node, ast.FunctionDef) and node.returns:
        node.returns = _c_type(node.returns)
    for part in ast.walk(node):
        if isinstance(part, ast.AnnAssign | ast.arg) and part.annotation:
            part.annotation = _c_type(part.annotation)


def _is_quoted(annotation: ast.expr | None) -> bool:
    """A quoted annotation is for the type checker alone."""
    return isinstance(annotation, ast.Constant) and isinstance(annotation.value, str)


def _c_type(annotation: ast.expr) -> ast.expr:
    if _is_quoted(annotation):
        return _expression("object")
    name = ast.unparse(annotation)
    return _expression(C_TYPES.get(name, name))


def _expression(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body
