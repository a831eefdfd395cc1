"""Reading the rows and the notices of stored parts."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from planner.batch.job import Job
from planner.batch.parts.writer import METADATA_KEY
from planner.notices import Notices


@contextmanager
def _opened(file: Path) -> Iterator[pyarrow.parquet.ParquetFile]:
    """Given a name, pyarrow would take one with a colon for an address."""
    with file.open("rb") as stream:
        yield pyarrow.parquet.ParquetFile(stream)


def _metadata(file: Path) -> Any:
    with _opened(file) as part:
        return json.loads(part.metadata.metadata[METADATA_KEY])


def frames_of(files: Sequence[Path]) -> Iterator[pd.DataFrame]:
    """A few origins at a time, as they were made."""
    for file in files:
        with _opened(file) as part:
            for group in range(part.num_row_groups):
                yield part.read_row_group(group).to_pandas()


def repeat_notices(job: Job, files: Sequence[Path], notices: Notices) -> None:
    """Adds those that a run without parts gives."""
    stored = [*map(_metadata, files)]
    # Every part has the same notices. Release 0.1.0 stored no kinds.
    kinds, texts = stored[0].get("kinds", ()), stored[0]["warnings"]
    for kind, text in zip_longest(kinds, texts, fillvalue="stored_warning"):
        notices.add(kind, text)
    job.report_out_of_reach([origin for part in stored for origin in part["out_of_reach"]], notices)


def has_same_rows(file: Path, content: bytes) -> bool:
    """Floats may differ in their last digits, as they do between processors."""
    with _opened(file) as part:
        stored = part.read()
    fresh = pyarrow.parquet.ParquetFile(pa.BufferReader(content)).read()
    if stored.schema != fresh.schema or len(stored) != len(fresh):
        return False
    return all(
        np.allclose(one.to_numpy(), other.to_numpy(), rtol=1e-12, atol=1e-9, equal_nan=True)
        if pa.types.is_floating(one.type)
        else one.equals(other)
        for one, other in zip(stored.columns, fresh.columns, strict=True)
    )
