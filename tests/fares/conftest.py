import os

import pytest


@pytest.fixture
def seeds():
    """So many seeds, or as many as PLANNER_TEST_EXAMPLES asks for."""
    return lambda usual: range(int(os.environ.get("PLANNER_TEST_EXAMPLES", usual)))
