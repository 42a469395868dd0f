"""The arrays that pass between the library and a user's code."""

from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from . import _abi
from .errors import StudyError

Array = NDArray[np.float64]


def view(address: int, count: int) -> Array:
    """The library's own memory. A user's code gets a copy, which it may keep or change."""
    memory: Any = _abi.Memory.from_address(address)
    return np.frombuffer(memory, np.float64, count)


def read_column(column: _abi.Column, count: int) -> Array:
    if not column.values:
        return np.full(count, np.nan)
    if column.step == 0:
        return np.full(count, view(column.values, 1)[0])
    return view(column.values, count).copy()


def real_numbers(returned: object, what: str) -> Array:
    """Refuses what NumPy would turn into numbers that were not meant."""
    values = np.asarray(returned)
    if values.dtype.kind == "b":
        raise StudyError(f"{what} gave True or False; return a number, such as the margin R - S")
    if values.dtype.kind not in "fiu":
        found = "None" if returned is None else f"{type(returned).__name__} of {values.dtype}"
        raise StudyError(f"{what} gave {found}; return real numbers, with NaN where there is none")
    values = values.astype(np.float64, copy=False)
    if isinstance(returned, np.ma.MaskedArray):
        return np.where(returned.mask, np.nan, values)
    return values


def per_point(returned: object, count: int, what: str) -> Array:
    """One number stands for every point. The array is new."""
    values = real_numbers(returned, what)
    if values.shape not in ((), (count,)):
        raise StudyError(f"{what} gave an array of shape {values.shape} for {count} points; "
                         "return one value for each point")
    return np.full(count, values)


def pair(returned: object, what: str) -> tuple[object, object]:
    if not isinstance(returned, tuple) or len(returned) != 2:
        raise StudyError(f"{what} must be a pair: demand, capacity")
    return returned[0], returned[1]


class Independence:
    """Catches code that mixes the points of a batch, as np.max does where np.maximum was meant."""

    # The first small batch is often a gradient's, whose points are too close to show it.
    WIDE_BATCH = 32
    # Far above what rounding or a solver's tolerance changes from one batch to another.
    TOLERANCE = 1e-3

    def __init__(self, what: str) -> None:
        self._what = what
        self.next_count: float = 2

    def confirm(self, values: Array, alone: Callable[[int], Array]) -> None:
        """For a batch of `next_count` points or more. They lie along the last axis."""
        count = values.shape[-1]
        self.next_count = self.WIDE_BATCH if count < self.WIDE_BATCH else np.inf
        typical = np.median(np.abs(np.where(np.isfinite(values), values, 0)), axis=-1)
        for point in (0, count - 1):
            together, apart = values[..., point], alone(point)[..., 0]
            allowed = self.TOLERANCE * np.maximum(np.abs(together), typical)
            with np.errstate(invalid="ignore"):
                differs = np.abs(together - apart) > allowed
            if np.any(differs | (np.isnan(together) != np.isnan(apart))):
                raise StudyError(
                    f"{self._what} gives a point one value in a batch and another alone, so it "
                    "mixes points or draws random numbers. Use np.maximum(a, b) in place of "
                    "np.max, and give sums and norms an axis")
