"""Rows of a dataset in memory, and how they become a batch."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Batch = dict[str, NDArray[Any]]
"""NumPy arrays under the names of a dataset's columns, with a row for each pair."""

Index = slice | NDArray[np.intp]


@dataclass(frozen=True)
class Layout:
    """What a column of lists holds for a pair: a value for each active row, for each axis, or for both."""

    dtype: type[np.generic]
    by_row: bool = False
    by_axis: bool = False
    padding: int = 0


# An image has this layout only for `facets`.
LAYOUTS = {
    "image": Layout(np.float32, by_row=True, by_axis=True),
    "direction": Layout(np.float32, by_axis=True),
    "multipliers": Layout(np.float32, by_row=True),
    "rows": Layout(np.float32, by_row=True, by_axis=True),
    "row_ids": Layout(np.int32, by_row=True, padding=-1),
    "point": Layout(np.float64, by_axis=True),
}


@functools.lru_cache(maxsize=16)
def _all_prefixes(width: int) -> NDArray[np.bool_]:
    return np.tri(width + 1, width, -1, dtype=bool)


def prefixes(counts: NDArray[np.int32], width: int) -> NDArray[np.bool_]:
    """Returns a mask whose row i begins with counts[i] true values."""
    if width < len(counts):  # looking rows up is faster than comparing, where the table is small
        return _all_prefixes(width).take(counts, axis=0)
    return np.arange(width) < counts[:, None]


def _spread(values: NDArray[Any], mask: NDArray[np.bool_], padding: int) -> NDArray[Any]:
    """Returns the values at the true places of the mask, and the padding elsewhere."""
    out = np.full(mask.shape, padding, values.dtype) if padding else np.zeros(mask.shape, values.dtype)
    out[mask] = values.ravel()
    return out


@dataclass
class Lists:
    """A column of lists of any lengths. Taking rows shares the values."""

    values: NDArray[Any]
    starts: NDArray[np.integer[Any]]
    # Whether each list begins where the one before it ends.
    adjacent: bool = True

    def __getitem__(self, index: Index) -> "Lists":
        return Lists(self.values, self.starts[index], self.adjacent and isinstance(index, slice))

    def flat(self, lengths: NDArray[np.int32], unit: int = 1) -> NDArray[Any]:
        """Returns the lists one after another, as rows of unit values. The lengths count such rows."""
        if self.adjacent:
            return self.values[self.starts[0] :][: lengths.sum() * unit].reshape(-1, unit)
        ends = np.cumsum(lengths)
        places = np.repeat(self.starts // unit - (ends - lengths), lengths) + np.arange(ends[-1])
        rows: NDArray[Any] = self.values.reshape(-1, unit).take(places, axis=0)
        return rows

    def padded(self, layout: Layout, pairs: Batch, dim: int | None) -> NDArray[Any]:
        """Returns one array for the pairs, which have their mask. dim is that of all of them, if they have only one."""
        k, n, mask = pairs["active"], pairs["dim"], pairs["mask"]
        if not layout.by_axis:
            return _spread(self.flat(k), mask, layout.padding)
        if dim is None:
            # The zeros go in front, so that the objective stays the last axis.
            axes = prefixes(n, int(n.max()))[:, ::-1]
            lengths, places = (k * n, mask[:, :, None] & axes[:, None, :]) if layout.by_row else (n, axes)
            return _spread(self.flat(lengths), places, layout.padding)
        if not layout.by_row:
            return self.flat(np.ones_like(n), dim)
        out = np.zeros((*mask.shape, dim), layout.dtype)
        # As one item a row, the values move together.
        row = np.dtype((np.void, out.itemsize * dim))
        out.view(row)[..., 0][mask] = self.flat(k, dim).view(row)[:, 0]
        return out


@dataclass
class Rows:
    """Some rows. The columns of `facets` whose shapes vary are lists, and all others are arrays."""

    arrays: Batch
    lists: dict[str, Lists]

    def __len__(self) -> int:
        return len(self.arrays["problem"])

    def __getitem__(self, index: Index) -> "Rows":
        if isinstance(index, slice):
            arrays = {name: array[index] for name, array in self.arrays.items()}
        else:
            arrays = {name: array.take(index, axis=0) for name, array in self.arrays.items()}
        return Rows(arrays, {name: column[index] for name, column in self.lists.items()})

    def _lengths(self, name: str) -> NDArray[np.int32]:
        k, n, layout = self.arrays["active"], self.arrays["dim"], LAYOUTS[name]
        return n if not layout.by_row else k * n if layout.by_axis else k

    @staticmethod
    def join(parts: Sequence["Rows"]) -> "Rows":
        """Copies the rows of the parts, and nothing else that they share memory with."""
        arrays = {name: np.concatenate([part.arrays[name] for part in parts]) for name in parts[0].arrays}
        joined = Rows(arrays, {})
        for name in parts[0].lists:
            lengths = joined._lengths(name)
            values = np.concatenate([part.lists[name].flat(part._lengths(name)).ravel() for part in parts])
            joined.lists[name] = Lists(values, np.cumsum(lengths, dtype=np.int64) - lengths)
        return joined

    def batches(self, first: int, end: int, size: int, dim: int | None) -> Iterator[Batch]:
        """Yields the rows from first to end, which are a whole number of batches."""
        if self.lists:
            return (self[at : at + size].batch(dim) for at in range(first, end, size))
        columns = self.arrays.items()
        cuts = (slice(at, at + size) for at in range(first, end, size))
        return ({name: array[cut] for name, array in columns} for cut in cuts)

    def batch(self, dim: int | None) -> Batch:
        """Pads the lists. dim is that of all rows of the dataset, if they have only one."""
        if not self.lists:
            return self.arrays
        return self.padded(int(self.arrays["active"].max()), dim)

    def padded(self, width: int, dim: int | None) -> Batch:
        """Pads the lists to so many active rows."""
        pairs = self.arrays | {"mask": prefixes(self.arrays["active"], width)}
        return pairs | {name: column.padded(LAYOUTS[name], pairs, dim) for name, column in self.lists.items()}
