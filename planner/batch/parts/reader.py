"""The table and the warnings that a job's parts hold."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd
import pyarrow.parquet

from planner.analysis.job import Job
from planner.batch.parts.writer import NOTES_KEY
from planner.notices import Notices


def frames_of(files: Sequence[Path]) -> Iterator[pd.DataFrame]:
    """A few origins at a time, as they were made."""
    for file in files:
        with pyarrow.parquet.ParquetFile(file) as part:
            for group in range(part.num_row_groups):
                yield part.read_row_group(group).to_pandas()


def repeat_warnings(job: Job, files: Sequence[Path], notices: Notices) -> None:
    """Each once, as a run without parts gives them."""
    notes = [json.loads(pyarrow.parquet.read_metadata(file).metadata[NOTES_KEY]) for file in files]
    for message in dict.fromkeys(message for own in notes for message in own["warnings"]):
        notices.add("points_out_of_reach", message)
    job.warn_of_origins([number for own in notes for number in own["out_of_reach"]], notices)
