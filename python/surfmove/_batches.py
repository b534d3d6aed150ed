"""Cuts, shuffles and shares out a stream of rows."""

import itertools
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from surfmove import _shards, _shares
from surfmove._rows import Batch, Rows

# Rows are shuffled among this many record batches, of about 1 MB each, which come in a random order.
WINDOW = 16


def _worker() -> Any:
    """Returns PyTorch's description of this DataLoader worker, or None outside one."""
    data = sys.modules.get("torch.utils.data")
    return data.get_worker_info() if data else None


@dataclass(eq=False)
class Batches:
    """One pass over a dataset each time that it is iterated. `Dataset.batches` makes it."""

    _source: _shards.Source
    _records: range
    _problems: _shares.Problems | None
    _dim: int | None
    size: int
    shuffle: bool
    seed: int | None
    skip_optimal: bool
    drop_last: bool
    distributed: bool
    _passes: int = 0
    # The rank and the number of ranks where this was pickled, since a spawned worker is in no process group.
    _inherited: tuple[int, int] = (0, 1)

    @property
    def _selection(self) -> _shares.Selection:
        return _shares.Selection(self._source, self._records, self._problems, self.skip_optimal)

    def _rank(self) -> tuple[int, int]:
        group = sys.modules.get("torch.distributed")
        if not self.distributed:
            return 0, 1
        if group and group.is_available() and group.is_initialized():
            return group.get_rank(), group.get_world_size()
        return self._inherited if _worker() else (0, 1)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_inherited": self._rank()}

    def __getitem__(self, index: object) -> NoReturn:
        raise TypeError("batches can only be iterated; for a DataLoader, import torch before you call batches")

    def _rows(self) -> list[range]:
        return _shares.of_rank(int(_shares.bounds(self._selection)[-1]), self.size, self.drop_last, *self._rank())

    def __len__(self) -> int:
        """Returns the number of batches that a pass gives this process, with any number of workers."""
        return sum(_shares.batch_count(len(rows), self.size, self.drop_last) for rows in self._rows())

    def __iter__(self) -> Iterator[Batch]:
        self._passes += 1
        worker, (rank, ranks) = _worker(), self._rank()
        # A worker is a fresh copy in each epoch, and only its seed tells the epochs apart.
        entropy = [self._passes, *([worker.seed] if worker else []), *([rank] if rank else [])]
        random = np.random.default_rng(None if self.seed is None else [self.seed, *entropy])
        if not worker and ranks == 1:
            return self._pass(dict.fromkeys(self._records, slice(None)), random)
        # The shares do not depend on chance, so readers with different seeds still get different rows.
        shares = [_shares.of_worker(rows, self.size, worker.id, worker.num_workers) if worker else rows for rows in self._rows()]
        return (batch for rows in shares if rows for batch in self._pass(_shares.locate(self._selection, rows), random))

    def _pass(self, parts: dict[int, slice], random: np.random.Generator) -> Iterator[Batch]:
        """Reads these parts of the kept rows of these record batches."""
        if not self.shuffle:
            return self._cut(self._read(list(parts), parts))
        return self._cut(self._shuffled(self._read(random.permutation(list(parts)).tolist(), parts), random))

    def _read(self, records: list[int], parts: dict[int, slice]) -> Iterator[Rows]:
        selection = self._selection
        for i, rows in enumerate(_shards.read(selection.source, records)):
            if selection.problems or selection.skip_optimal:
                keep = selection.keeps(rows.arrays["problem"], rows.arrays["optimal"])
                if not keep.all():
                    rows = rows[np.flatnonzero(keep)]
            if len(rows):
                yield rows[parts[records[i]]]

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
