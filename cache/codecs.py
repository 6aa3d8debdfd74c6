"""Results as bytes and back, without pickle."""

import io
from collections.abc import Callable
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from pydantic import TypeAdapter

from engine.arithmetic.wide import Wide
from engine.knill.arithmetic.arrays import each
from engine.knill.grid import Checkpoint, Layer
from engine.knill.physics.models import Models

T = TypeVar("T")


class Codec(NamedTuple, Generic[T]):
    """A way to write one type of result, and to read it again."""

    encode: Callable[[T], bytes]
    decode: Callable[[bytes], T]


@cache
def as_json(kind: Any) -> Codec[Any]:
    """Make the codec for dataclasses of plain values. Decimals and fractions stay exact."""
    adapter = TypeAdapter(kind)
    return Codec(adapter.dump_json, adapter.validate_json)


def _encode_checkpoint(checkpoint: Checkpoint) -> bytes:
    stream = io.BytesIO()

    def write(array: Any) -> None:
        for part in (array.mantissa, array.exponent) if isinstance(array, Wide) else (array,):
            np.save(stream, part, allow_pickle=False)

    each(write, checkpoint)
    return stream.getvalue()


def _decode_checkpoint(payload: bytes) -> Checkpoint:
    stream = io.BytesIO(payload)

    def read() -> Any:
        array = np.load(stream, allow_pickle=False)
        # The only doubles in a checkpoint are the mantissas of wide numbers.
        return Wide(array, read()) if array.dtype == np.float64 else array

    return Checkpoint(
        Layer(*(read() for _ in Layer._fields)), Models(*(read() for _ in Models._fields))
    )


def _encode_array(array: Any) -> bytes:
    stream = io.BytesIO()
    np.save(stream, array, allow_pickle=False)
    return stream.getvalue()


CHECKPOINT = Codec(_encode_checkpoint, _decode_checkpoint)
ARRAY: Codec[Any] = Codec(_encode_array, lambda data: np.load(io.BytesIO(data), allow_pickle=False))
