"""NumPy's binary format."""

import io
import math
from typing import Any

from .common import Number, ParsedMatrix
from .entries import unrounded_integer
from .source import Source


def recognises(source: Source) -> bool:
    return source.data.startswith(b"\x93NUMPY")


def read(source: Source) -> list[ParsedMatrix]:
    try:
        import numpy
    except ImportError as error:
        raise ImportError("reading a .npy file needs numpy: pip install numpy") from error
    matrices, stream = [], io.BytesIO(source.data)
    while stream.tell() < max(len(source.data), 1):  # numpy.save can append to an open file.
        try:
            array = numpy.lib.format.read_array(stream, allow_pickle=False)
        except Exception as error:  # A damaged header can raise nearly anything.
            problem = str(error)[:200].replace("when allow_pickle=False", "as nothing is unpickled")
            raise ValueError(f"NumPy cannot read this file: {problem}") from None
        bits = numpy.finfo(array.dtype).nmant + 1 if array.dtype.kind == "f" else 65
        matrices += _matrices(source, array, bits)
    return matrices


def _matrices(source: Source, array: Any, bits: int) -> list[ParsedMatrix]:
    shape = array.shape
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the array holds {array.dtype.name} values, not integers")
    if len(shape) not in (2, 3) or (len(shape) == 3 and 0 in shape):
        raise ValueError(
            f"an array of shape {shape} is not read; save a matrix with two axes, "
            "or several nonempty ones with three"
        )
    source.check_size(1, math.prod(shape[:-1]), shape[-1])
    matrices = []
    for A in array if len(shape) == 3 else [array]:
        entries: list[Number] = [unrounded_integer(1, x, x, bits) for x in A.ravel().tolist()]
        matrices.append(ParsedMatrix(1, shape[-2], shape[-1], entries))
    return matrices
