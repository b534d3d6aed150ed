"""Cuts, shuffles and shares out a stream of rows."""

import itertools
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surfmove import _shards
from surfmove._rows import Batch, Rows

# Rows are shuffled among this many record batches, of about 1 MB each, which come in a random order.
WINDOW = 16


def _worker() -> Any:
    """Returns PyTorch's description of this DataLoader worker, or None outside one."""
    data = sys.modules.get("torch.utils.data")
    return data.get_worker_info() if data else None


@dataclass
class Batches:
    """One pass over a dataset each time that it is iterated. `Dataset.batches` makes it."""

    _source: _shards.Source
    _records: NDArray[np.int64]
    _keeps: Callable[[NDArray[np.int64]], NDArray[np.bool_]] | None
    _dim: int | None
    size: int
    shuffle: bool
    seed: int | None
    skip_optimal: bool
    drop_last: bool
    _passes: int = 0

    def __post_init__(self) -> None:
        # DataLoader asks isinstance. Inheriting would make every user import PyTorch.
        if data := sys.modules.get("torch.utils.data"):
            data.IterableDataset.register(Batches)

    def __iter__(self) -> Iterator[Batch]:
        self._passes += 1
        records, entropy = self._records, [self._passes]
        if worker := _worker():
            # The share does not depend on chance, so no two workers can get the same rows. A worker is a fresh copy
            # in each epoch, and only its seed tells the epochs apart.
            records, entropy = records[worker.id :: worker.num_workers], [self._passes, worker.seed]
        if not self.shuffle:
            return self._cut(self._read(records))
        random = np.random.default_rng(None if self.seed is None else [self.seed, *entropy])
        return self._cut(self._shuffled(self._read(random.permutation(records)), random))

    def _read(self, records: NDArray[np.int64]) -> Iterator[Rows]:
        for rows in _shards.read(self._source, records.tolist()):
            if self._keeps or self.skip_optimal:
                keep = self._keeps(rows.arrays["problem"]) if self._keeps else np.ones(len(rows), bool)
                if self.skip_optimal:
                    keep &= ~rows.arrays["optimal"]
                if not keep.all():
                    rows = rows[np.flatnonzero(keep)]
            if len(rows):
                yield rows

    @staticmethod
    def _shuffled(stream: Iterator[Rows], random: np.random.Generator) -> Iterator[Rows]:
        while window := list(itertools.islice(stream, WINDOW)):
            rows = Rows.join(window)
            yield rows[random.permutation(len(rows))]

    def _cut(self, stream: Iterator[Rows]) -> Iterator[Batch]:
        size = self.size
        waiting: list[Rows] = []
        missing = size
        for rows in stream:
            first, count = 0, len(rows)
            if waiting:
                first = min(missing, count)
                waiting.append(rows[:first])
                missing -= first
                if missing:
                    continue
                yield Rows.join(waiting).batch(self._dim)
                waiting = []
            end = count - (count - first) % size
            yield from rows.batches(first, end, size, self._dim)
            if end < count:
                waiting, missing = [rows[end:]], size - (count - end)
        if waiting and not self.drop_last:
            yield Rows.join(waiting).batch(self._dim)
