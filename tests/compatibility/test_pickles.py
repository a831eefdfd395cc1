"""What a release pickled opens whole. A later release may add members and keys."""

import pickle

import pytest

from . import records
from .readings import reading

SAMPLES = records.recorded("pickles/*.pickle")


def test_every_record_has_its_sample():
    assert {path.with_suffix(".json") for path in SAMPLES} == {*records.recorded("pickles/*.json")}


@pytest.mark.parametrize("sample", SAMPLES, ids=records.label)
def test_a_released_pickle_reads_as_it_did(sample):
    record, result = records.read(sample.with_suffix(".json")), pickle.loads(sample.read_bytes())
    for copy in (result, pickle.loads(pickle.dumps(result))):
        assert list(records.losses(record["reading"], reading(copy, record["ends"]))) == []
        # The text may grow, as it does with a new field.
        text = iter(repr(copy))
        assert all(character in text for character in record["repr"]), repr(copy)
