"""Builds the kernels. Without a C compiler the install succeeds and they run as plain Python."""

import sys
from pathlib import Path

from setuptools import find_packages, setup

sys.path.insert(0, str(Path(__file__).parent))
from kernel_build.commands import setup_arguments

setup(
    packages=[*find_packages(include=["planner*"]), "planner.data"],
    package_dir={"planner.data": "data"},
    package_data={
        "planner": ["py.typed", "*.pyi"],
        "planner.analysis.report": ["*.html"],
        "planner.data": ["*/*"],
        "planner.web.page": ["templates/*", "static/*", "static/leaflet/*"],
    },
    include_package_data=False,
    **setup_arguments(),
)
