"""The build of the kernels, on a project of a few lines."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from kernel_build.modules import JoinError
from kernel_build.unit import Unit
from tests.test_packaging import HAS_COMPILER, ROOT

ENTRY = Path("planner/engine/tiny/kernels.py")
FILES = {
    "setup.py": """\
from setuptools import find_packages, setup
from kernel_build.commands import setup_arguments
setup(name="tiny", packages=find_packages(include=["planner*"]), **setup_arguments())
""",
    "planner/__init__.py": "",
    "planner/engine/__init__.py": "",
    "planner/engine/tiny/__init__.py": "",
    "planner/engine/tiny/inner.py": """\
from planner.engine.native import Ints, kernel

# The failing line has the same number as its caller's.
@kernel
def item(values: Ints, i: int) -> int:
    return values[i]

@kernel
def quotient(a: int, b: int) -> int:
    return a // b

@kernel
def remainder(a: int, b: int) -> int:
    return a % b

from typing import Final
MINUTE: Final = 60
HOUR: Final = 60 * MINUTE
""",
    ENTRY: """\
from planner.engine.native import Ints
from planner.engine.tiny.inner import item, quotient, remainder


def read(values: Ints, i):
    return item(values, i)

def divide(a, b):
    return quotient(a, b), remainder(a, b)
""",
}
LOAD = "from planner.engine.loading import load_kernels; k = load_kernels('planner.engine.tiny')\n"
needs_compiler = pytest.mark.skipif(not HAS_COMPILER, reason="needs a C compiler")


def write_project(folder):
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    for name in ("loading.py", "native.py"):
        shutil.copy(ROOT / "planner/engine" / name, folder / "planner/engine")
    shutil.copytree(ROOT / "kernel_build", folder / "kernel_build")
    return folder


def python(folder, code, **variables):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("PLANNER_")}
    environment = inherited | {"CFLAGS": "-O0"} | variables
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def build(folder, kind, **variables):
    code = "import sys; sys.path.insert(0, '.')\nfrom setuptools import build_meta\n"
    return python(folder, f"{code}build_meta.build_{kind}('dist')", **variables)


@pytest.fixture
def project(tmp_path):
    return write_project(tmp_path)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = write_project(tmp_path_factory.mktemp("built"))
    result = build(folder, "editable", PLANNER_REQUIRE_COMPILED="1")
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture
def checkout(built, tmp_path):
    return shutil.copytree(built, tmp_path / "checkout")


def binary_in(folder):
    (binary,) = (f for f in (folder / ENTRY.parent).glob("_compiled.*") if f.suffix != ".json")
    return binary


def test_a_failed_compile_gives_a_pure_wheel(project):
    result = build(project, "wheel", CC="no-such-compiler")
    assert "did not compile" in result.stderr
    (wheel,) = project.glob("dist/*.whl")
    assert wheel.name.endswith("-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert ENTRY.as_posix() in archive.namelist()
        assert b"Root-Is-Purelib: true" in archive.read("tiny-0.0.0.dist-info/WHEEL")


def test_a_failed_compile_fails_a_build_that_requires_it(project):
    result = build(project, "wheel", CC="no-such-compiler", PLANNER_REQUIRE_COMPILED="1")
    assert result.returncode != 0 and "did not compile" in result.stderr
    assert not list(project.glob("dist/*.whl"))


@needs_compiler
def test_compiled_division_rounds_as_in_python(built):
    pairs = [(a, b) for a in (-7, -6, 0, 7) for b in (-2, 2, 3)]
    result = python(built, f"{LOAD}print(k.__name__, [k.divide(*pair) for pair in {pairs}])")
    assert result.stdout == f"planner.engine.tiny._compiled {[divmod(*p) for p in pairs]}\n"
    assert not result.stderr


@needs_compiler
def test_an_unchanged_unit_is_not_compiled_again(checkout):
    shutil.rmtree(checkout / "build")
    assert build(checkout, "editable", PLANNER_REQUIRE_COMPILED="1").returncode == 0
    assert not list(checkout.glob("build/**/*.pyx"))
    assert python(checkout, f"{LOAD}print(k.__name__)").stdout.endswith("._compiled\n")


@needs_compiler
def test_a_stale_binary_is_not_used(checkout):
    source = checkout / "planner/engine/tiny/inner.py"
    source.write_text(source.read_text().replace("a // b", "42"))
    result = python(checkout, f"{LOAD}print(k.divide(7, 2))")
    assert result.stdout == "(42, 1)\n"
    assert "stale: planner/engine/tiny/inner.py has changed" in result.stderr


@needs_compiler
def test_a_binary_that_does_not_load_shows_the_import_error(checkout):
    binary_in(checkout).write_bytes(b"damaged")
    cause = python(checkout, "import planner.engine.tiny._compiled").stderr.split("ImportError: ")
    result = python(checkout, f"{LOAD}print(k.divide(7, 2))")
    assert result.stdout == "(3, 1)\n"
    assert cause[1] in result.stderr


@needs_compiler
def test_a_debug_build_checks_bounds_and_names_the_source_lines(project):
    assert build(project, "editable", PLANNER_DEBUG_BUILD="1").returncode == 0
    result = python(project, f"{LOAD}k.read(memoryview(bytearray(8)).cast('i'), 2)")
    assert "IndexError: Out of bounds" in result.stderr
    assert 'tiny/kernels.py", line 6' in result.stderr and "return item(" in result.stderr
    assert 'tiny/inner.py", line 6' in result.stderr and "return values[i]" in result.stderr
    (c_file,) = project.glob("build/debug-kernels/**/_compiled.c")
    assert f'#line 10 "{project.as_posix()}/planner/engine/tiny/inner.py"' in c_file.read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("import planner.engine.tiny.inner", "kernels.py:1: cannot join"),
        ("from planner.engine.tiny import inner", "Write `from planner.engine.tiny.inner import"),
        ("from .inner import item", "absolute import"),
        ("from planner.engine.tiny.inner import item as other", "without `as`"),
        ("from planner.engine.tiny.inner import *", "without `as` or"),
        ("from planner.engine.native import kernel as marker", "without `as`"),
        ("def late():\n from planner.engine.tiny.inner import item", "kernels.py:2.* top level"),
        ("if TYPE_CHECKING:\n pass\nelse:\n import os", "Remove its `else`"),
        ("from __future__ import annotations", "Quote the annotations"),
        ("from planner.engine.tiny.kernels import N\nN: Final = 1", "import each other"),
        ("item = 1", "item is defined in both"),
    ],
)
def test_source_that_cannot_be_joined_is_refused(project, monkeypatch, line, message):
    monkeypatch.chdir(project)
    ENTRY.write_text(f"{line}\n{FILES[ENTRY]}")
    with pytest.raises(JoinError, match=message):
        Unit(ENTRY)
