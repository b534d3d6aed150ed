"""The length of a pass, and its shares for processes and workers. Stand-ins answer for PyTorch here."""

import itertools
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import pytest
import surfmove
from support import points
from surfmove import _shares


def test_any_number_of_rows_gives_all_ranks_equally_many_batches() -> None:
    for total, size, ranks, workers, drop_last in itertools.product(range(40), range(1, 7), range(1, 6), (1, 3), (False, True)):
        counts, seen = set(), Counter[int]()
        for rank in range(ranks):
            pieces = _shares.of_rank(total, size, drop_last, rank, ranks)
            shares = [_shares.of_worker(rows, size, worker, workers) for rows in pieces for worker in range(workers)]
            batches = [rows[at : at + size] for rows in shares for at in range(0, len(rows), size)]
            batches = [batch for batch in batches if len(batch) == size or not drop_last]
            counts.add(len(batches))
            seen.update(itertools.chain(*batches))
        assert len(counts) == 1 and seen.keys() <= set(range(total))
        assert len(seen) == (total // ranks // size * size * ranks if drop_last else total)
        assert seen.total() - len(seen) < (ranks if not drop_last and (size == 1 or total < ranks) else 1)


@pytest.mark.parametrize("compress", ["none", "zstd"])
def test_the_length_is_that_of_a_pass(compress: str, tmp_path: Path) -> None:
    data = surfmove.generate(tmp_path, dim="3-5", problems=60, shard_problems=25, compress=compress)
    for side, size, skip, drop in itertools.product([data, *data.split(0.3)], (1, 7), (False, True), (False, True)):
        batches = side.batches(size, skip_optimal=skip, drop_last=drop)
        assert len(batches) == sum(1 for _ in batches) > 0


@pytest.mark.parametrize(("kind", "ranks", "workers"), [("cube", 3, 2), ("facets", 7, 0)])
def test_ranks_and_workers_get_each_row_once(
    kind: str, ranks: int, workers: int, request: pytest.FixtureRequest, monkeypatch: pytest.MonkeyPatch
) -> None:
    data, _ = request.getfixturevalue(kind).split()
    wanted = points(data.batches(999, skip_optimal=True))
    assert len(wanted) % ranks  # so with this size, some ranks have a row too many for one batch
    size = len(wanted) // ranks
    batches, alone = (data.batches(size, shuffle=True, skip_optimal=True, distributed=on) for on in (True, False))
    group = SimpleNamespace(is_available=lambda: True, is_initialized=lambda: True, get_world_size=lambda: ranks)
    monkeypatch.setitem(sys.modules, "torch.distributed", group)
    got: list[surfmove.Batch] = []
    for rank, worker in itertools.product(range(ranks), range(workers or 1)):
        group.get_rank = lambda rank=rank: rank
        info = SimpleNamespace(id=worker, num_workers=workers, seed=worker) if workers else None
        monkeypatch.setitem(sys.modules, "torch.utils.data", SimpleNamespace(get_worker_info=lambda info=info: info))
        got += batches
        assert len(batches) == 2 and len(alone) == ranks + 1
    assert len(got) == 2 * ranks and sorted(points(got)) == wanted
