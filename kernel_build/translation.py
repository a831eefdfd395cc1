"""Translates the markers of `planner.engine.native` into Cython's pure Python mode."""

import ast

PRELUDE = """\
import cython
from cpython.time cimport monotonic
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
    "kernel": ["cython.cfunc", "cython.nogil"],
    "native": ["cython.final", "cython.cclass"],
}
NO_EXCEPTIONS = "cython.exceptval(check=False)"


def translate(statement: ast.stmt, debug: bool, constants: dict[str, int]) -> list[tuple[str, int]]:
    """Lines of Cython, each with the number of the source line that it comes from.

    Inside functions only types change. With `debug`, kernels pass exceptions on to their callers.
    `constants` collects the unit's `Final` values.
    """
    if isinstance(statement, ast.AnnAssign) and ast.unparse(statement.annotation) == "Final":
        assert statement.value is not None
        name, value = ast.unparse(statement.target), ast.unparse(statement.value)
        if debug:  # with overflow checks, Cython crashes on arithmetic in an enum
            constants[name] = eval(value, {}, constants)
            value = str(constants[name])
        return [("cdef enum:", statement.lineno), (f"    {name} = {value}", statement.lineno)]
    for node in ast.walk(statement):
        if isinstance(node, ast.FunctionDef) and _is_quoted(node.returns):
            node.returns = None
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.decorator_list:
            _expand_marker(node, debug)
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "row_at":
            array, start = node.args
            node.func, node.args = _expression("cython.address"), [ast.Subscript(array, start)]
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "truncated":
            node.func, node.args = _expression("cython.cast"), [_expression("Long"), *node.args]
    return _numbered_lines(statement)


def _numbered_lines(statement: ast.stmt) -> list[tuple[str, int]]:
    text = ast.unparse(statement)
    old, new = (
        [node.lineno for node in ast.walk(tree) if isinstance(node, ast.stmt)]
        for tree in (statement, ast.parse(text).body[0])
    )
    source_line = dict(zip(new, old, strict=True))
    lines, number = [], statement.lineno
    for at, line in enumerate(text.split("\n"), 1):
        number = source_line.get(at, number)
        lines.append((line, number))
    return lines


def _expand_marker(node: ast.FunctionDef | ast.ClassDef, debug: bool) -> None:
    marker = ast.unparse(node.decorator_list[0])
    if marker not in DECORATORS:
        return
    node.decorator_list = [_expression(text) for text in DECORATORS[marker]]
    if marker == "kernel" and not debug:
        node.decorator_list.append(_expression(NO_EXCEPTIONS))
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
