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


@functools.lru_cache(maxsize=16)
def _all_prefixes(width: int) -> NDArray[np.bool_]:
    return np.tri(width + 1, width, -1, dtype=bool)


def prefixes(counts: NDArray[np.int32], width: int) -> NDArray[np.bool_]:
    """Returns a mask whose row i begins with counts[i] true values."""
    if width < len(counts):  # looking rows up is faster than comparing, where the table is small
        return _all_prefixes(width).take(counts, axis=0)
    return np.arange(width) < counts[:, None]


def padded(values: NDArray[np.float32], mask: NDArray[np.bool_]) -> NDArray[np.float32]:
    """Returns the values at the true places of the mask, and zeros elsewhere."""
    out = np.zeros(mask.shape, np.float32)
    out[mask] = values
    return out


@dataclass
class Lists:
    """A column of lists of any lengths. Taking rows shares the values."""

    values: NDArray[np.float32]
    starts: NDArray[np.integer[Any]]
    # Whether each list begins where the one before it ends.
    adjacent: bool = True

    def __getitem__(self, index: Index) -> "Lists":
        return Lists(self.values, self.starts[index], self.adjacent and isinstance(index, slice))

    def flat(self, lengths: NDArray[np.int32], unit: int = 1) -> NDArray[np.float32]:
        """Returns the lists one after another, as rows of unit values. The lengths count such rows."""
        if self.adjacent:
            return self.values[self.starts[0] :][: lengths.sum() * unit].reshape(-1, unit)
        ends = np.cumsum(lengths)
        places = np.repeat(self.starts // unit - (ends - lengths), lengths) + np.arange(ends[-1])
        rows: NDArray[np.float32] = self.values.reshape(-1, unit).take(places, axis=0)
        return rows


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
        k, n = self.arrays["active"], self.arrays["dim"]
        return k * n if name == "image" else n if name == "direction" else k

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
        k, n = self.arrays["active"], self.arrays["dim"]
        mask = prefixes(k, int(k.max()))
        multipliers = padded(self.lists["multipliers"].flat(k).ravel(), mask)
        if dim is not None:
            direction = self.lists["direction"].flat(np.ones_like(n), dim)
            image = np.zeros((*mask.shape, dim), np.float32)
            # As one item a row, the values move together.
            row = np.dtype((np.void, 4 * dim))
            image.view(row)[..., 0][mask] = self.lists["image"].flat(k, dim).view(row)[:, 0]
        else:
            # The zeros go in front, so that the objective stays the last axis.
            axes = prefixes(n, int(n.max()))[:, ::-1]
            direction = padded(self.lists["direction"].flat(n).ravel(), axes)
            image = padded(self.lists["image"].flat(k * n).ravel(), mask[:, :, None] & axes[:, None, :])
        return self.arrays | {"image": image, "direction": direction, "multipliers": multipliers, "mask": mask}
