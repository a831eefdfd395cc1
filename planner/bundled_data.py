"""The demo feed and the example networks."""

from pathlib import Path


def data_folder() -> Path:
    """In a wheel it is inside the package; in a checkout, beside it."""
    package = Path(__file__).parent
    return package / "data" if (package / "data").is_dir() else package.parent / "data"
