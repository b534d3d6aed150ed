"""Divides the rows of a pass among processes and their workers, which never talk to each other.

The rows that a pass keeps are numbered in the dataset's order, and a share is a range of those numbers.
"""

import functools
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from surfmove import _shards

Problems = Callable[[NDArray[np.int64]], NDArray[np.bool_]]


@dataclass(frozen=True)
class Selection:
    """The rows that a pass keeps of some record batches."""

    source: _shards.Source
    records: range
    problems: Problems | None
    skip_optimal: bool

    def keeps(self, problem: NDArray[np.int64], optimal: NDArray[np.bool_]) -> NDArray[np.bool_]:
        keep = self.problems(problem) if self.problems else np.ones(len(problem), bool)
        return keep & ~optimal if self.skip_optimal else keep


def _two_columns(source: _shards.Source, records: range) -> Iterator[tuple[NDArray[np.int64], NDArray[np.bool_]]]:
    """Yields `problem` and `optimal` without reading the images, and so without the checksums."""
    first = 0
    for shard, count in zip(source.shards, source.batches):
        if places := range(max(records.start - first, 0), min(records.stop - first, count)):
            with pa.OSFile(str(source.path / shard)) as file:
                fields = list(map(pa.ipc.open_file(file).schema.names.index, ("problem", "optimal")))
                reader = pa.ipc.open_file(file, options=pa.ipc.IpcReadOptions(included_fields=fields, use_threads=False))
                for place in places:
                    record = reader.get_batch(place)
                    record.validate()
                    # Arrow's to_numpy would import pandas, which takes longer than all of this.
                    problem, optimal = (record[name].buffers()[1] for name in ("problem", "optimal"))
                    bits = np.unpackbits(np.frombuffer(optimal, np.uint8), count=record.num_rows, bitorder="little")
                    yield np.frombuffer(problem, np.int64, record.num_rows), bits.view(bool)
        first += count


@functools.lru_cache(maxsize=16)
def bounds(selection: Selection) -> NDArray[np.int64]:
    """Returns the number of the first kept row of each record batch, and then that of all kept rows."""
    try:
        counts = [selection.keeps(*columns).sum() for columns in _two_columns(selection.source, selection.records)]
    except (pa.ArrowException, OSError, ValueError, TypeError):
        # The checked reader says what is wrong.
        stream = _shards.read(selection.source, selection.records)
        counts = [selection.keeps(rows.arrays["problem"], rows.arrays["optimal"]).sum() for rows in stream]
    return np.cumsum([0, *counts], dtype=np.int64)


def locate(selection: Selection, rows: range) -> dict[int, slice]:
    """Returns the record batches that hold some rows, each with the part of its kept rows that is among them."""
    return {
        record: slice(max(rows.start - first, 0), rows.stop - first)
        for record, (first, end) in zip(selection.records, itertools.pairwise(bounds(selection).tolist()))
        if first < rows.stop and rows.start < end
    }


def batch_count(rows: int, size: int, drop_last: bool) -> int:
    return rows // size if drop_last else -(-rows // size)


def of_rank(total: int, size: int, drop_last: bool, rank: int, ranks: int) -> list[range]:
    """Returns a process's rows, as ranges that are each cut into batches. All processes get equally many batches."""
    rows = range(total * rank // ranks, total * (rank + 1) // ranks)
    fewest, most = total // ranks, -(-total // ranks)
    wanted = batch_count(fewest if drop_last else most, size, drop_last)
    # The shares differ by one row at most, but that row can make a batch.
    if batch_count(len(rows), size, drop_last) == wanted:
        return [rows]
    if drop_last:
        return [rows[:fewest]]
    if len(rows) >= wanted:
        return [rows[: -(size // 2)], rows[-(size // 2) :]]
    return [range(rows.start, rows.stop + 1)]  # too few rows, so it repeats one of the next process's


def of_worker(rows: range, size: int, worker: int, workers: int) -> range:
    """Returns a worker's part of the rows. It is whole batches, so their number does not depend on the workers."""
    batches = batch_count(len(rows), size, False)
    return rows[batches * worker // workers * size : batches * (worker + 1) // workers * size]
