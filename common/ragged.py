"""Array tools for groups of uneven size."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Record = TypeVar("Record")


def floats(values: ArrayLike, size: int | None = None) -> Floats:
    array = np.asarray(values, dtype=np.float64)
    return np.atleast_1d(array) if size is None else np.broadcast_to(array, size)


def ints(values: ArrayLike, size: int | None = None) -> Ints:
    array = np.asarray(values, dtype=np.int64)
    return np.atleast_1d(array) if size is None else np.broadcast_to(array, size)


def bools(values: ArrayLike, size: int | None = None) -> Bools:
    array = np.asarray(values, dtype=np.bool_)
    return np.atleast_1d(array) if size is None else np.broadcast_to(array, size)


def total(group: Ints, values: ArrayLike, size: int) -> Floats:
    return np.bincount(group, weights=floats(values), minlength=size).astype(np.float64, copy=False)


def count(group: Ints, size: int) -> Ints:
    return np.bincount(group, minlength=size)


def largest(group: Ints, values: Floats, size: int, empty: float = np.nan) -> Floats:
    """The largest value of each group, ignoring NaN."""
    out = np.full(size, np.nan)
    np.fmax.at(out, group, values)
    return np.where(np.isnan(out), empty, out)


def smallest(group: Ints, values: Floats, size: int, empty: float = np.nan) -> Floats:
    return -largest(group, -values, size, -empty)


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """top / bottom, and NaN unless bottom is positive."""
    bottom = floats(bottom)
    return floats(top) / np.where(bottom > 0, bottom, np.nan)


def pick(values: Floats, index: Ints, missing: float = np.nan) -> Floats:
    """values[index], where an index of -1 stands for none."""
    return np.append(values, missing)[index]


def keys(group: ArrayLike, value: ArrayLike) -> NDArray[np.complex128]:
    """(group, value) pairs that numpy sorts and searches in that order, without the rounding of an added offset."""
    group, value = np.broadcast_arrays(floats(group), floats(value))
    out = np.empty(group.shape, dtype=np.complex128)
    out.real, out.imag = group, value
    return out


def order_by(group: Ints, value: Floats) -> Ints:
    return np.argsort(keys(group, value), kind="stable")


def offsets(group: Ints, size: int) -> Ints:
    """Once sorted by group, group g occupies offsets[g]:offsets[g + 1]."""
    return np.concatenate(([0], np.cumsum(count(group, size))))


def is_first(group: Ints) -> Bools:
    """Marks the first row of each run of equal groups."""
    return np.concatenate(([True], group[1:] != group[:-1]))[: len(group)]


def is_last(group: Ints) -> Bools:
    return np.roll(is_first(group), -1)


def running_total(group: Ints, values: Floats) -> Floats:
    """The cumulative sum within each run of equal groups."""
    return _scan(np.add, group, values)


def running_max(group: Ints, values: Floats) -> Floats:
    return _scan(np.maximum, group, values)


def _scan(combine: np.ufunc, group: Ints, values: Floats) -> Floats:
    # Doubling strides: one cumsum over all groups would let a group of 1e9 litres round away its neighbour's hours.
    out = np.array(values, dtype=np.float64)
    stride = 1
    while (same := group[stride:] == group[:-stride]).any():
        np.copyto(out[stride:], combine(out[stride:], out[:-stride]), where=same)
        stride *= 2
    return out


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """For counts [2, 0, 1]: the owner of each item, [0, 0, 2], and its rank there, [0, 1, 0]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def join(left: Ints, right: Ints, size: int) -> tuple[Ints, Ints]:
    """The row numbers of every pair with left[i] == right[j]."""
    bounds = offsets(right, size)
    row, rank = expand(np.diff(bounds)[left])
    return row, np.argsort(right, kind="stable")[bounds[left[row]] + rank]


def chunks(work: Floats, budget: float) -> Iterator[Ints]:
    """Consecutive row numbers in batches of about `budget` work, which bounds memory."""
    batch = np.cumsum(work) // budget
    if len(work):
        yield from np.split(np.arange(len(work)), np.flatnonzero(np.diff(batch)) + 1)


def take(record: Record, rows: Any) -> Record:
    """The given rows of a dataclass whose fields are arrays of one length."""
    source: Any = record
    return replace(source, **{field.name: getattr(record, field.name)[rows] for field in fields(source)})


def concatenate(records: Sequence[Record]) -> Record:
    """The rows of several such dataclasses, one after another."""
    first: Any = records[0]
    names = [field.name for field in fields(first)]
    return replace(first, **{name: np.concatenate([getattr(each, name) for each in records]) for name in names})


def bisect(rising: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int = 52) -> Floats:
    """Where a rising function crosses zero in each bracket; the nearer end if it does not."""
    for _ in range(steps):
        middle = (low + high) / 2
        below = rising(middle) < 0
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2
