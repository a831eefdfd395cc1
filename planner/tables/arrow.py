"""Between pyarrow and NumPy. pyarrow's own converters import pandas, which is slow."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from planner.engine.arrays import Array, IntArray, ints, offsets


def text_array(texts: Sequence[str]) -> pa.StringArray:
    encoded = [text.encode() for text in texts]
    first = offsets([len(one) for one in encoded])
    return pa.StringArray.from_buffers(
        len(texts), pa.py_buffer(first), pa.py_buffer(b"".join(encoded))
    )


def int_array(values: IntArray) -> pa.Int32Array:
    return pa.Array.from_buffers(pa.int32(), len(values), [None, pa.py_buffer(ints(values))])


def to_numpy(array: pa.Array) -> Array:
    """For numbers or flags without nulls."""
    if array.type == pa.bool_():
        return to_numpy(array.cast(pa.uint8())).view(bool)
    return np.from_dlpack(array) if len(array) else np.zeros(0, dtype=str(array.type))
