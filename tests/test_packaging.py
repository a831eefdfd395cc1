"""The package as users install it, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from planner.engine.loading import load_kernels

ROOT = Path(__file__).parents[1]
QUERY = [
    "journeys",
    "--from",
    "A",
    "--to",
    "B",
    "--k",
    "5",
    "--date",
    "2026-03-04",
    "--time",
    "08:00",
    "--format",
    "json",
]
HAS_COMPILER = bool(shutil.which((sysconfig.get_config_var("CC") or "cl").split()[0]))


def command(*arguments, **options):
    result = subprocess.run(arguments, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder) for path in paths}


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    litter = shutil.ignore_patterns(
        ".*", "build", "dist", "_compiled.*", "*.egg-info", "__pycache__"
    )
    shutil.copytree(ROOT, folder / "source", ignore=litter)
    command(
        sys.executable, "-m", "build", "--sdist", "--no-isolation", "-o", folder, folder / "source"
    )
    return next(folder.glob("*.tar.gz"))


@pytest.mark.parametrize("compiles", [pytest.param(True, marks=pytest.mark.slow), False])
def test_the_demo_runs_from_an_sdist_with_and_without_a_compiler(sdist, tmp_path, run, compiles):
    if compiles and not HAS_COMPILER:
        pytest.skip("needs a C compiler")
    install = ("-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-cache-dir")
    compiler = {"PLANNER_REQUIRE_COMPILED": str(int(compiles)), "CFLAGS": "-O0"}
    compiler |= {} if compiles else {"CC": "no-such-compiler"}
    command(
        sys.executable, *install, "--target", tmp_path / "site", sdist, env=os.environ | compiler
    )
    # Without `site`, the checkout's own editable install is out of reach.
    paths = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": paths}}
    result = command(sys.executable, "-S", "-m", "planner", *QUERY, **away)
    assert (tmp_path / "site/planner/py.typed").exists()
    assert files_in(tmp_path / "site/planner/web") == files_in(ROOT / "planner/web")
    assert result.stderr.count("running uncompiled") == (not compiles)
    assert json.loads(result.stdout) == json.loads(run(*QUERY)[1])


@pytest.mark.skipif(not HAS_COMPILER or "PLANNER_UNCOMPILED" in os.environ, reason="not compiled")
def test_the_tests_run_on_the_compiled_kernels():
    assert load_kernels("planner.engine.transit").__name__.endswith("._compiled")
