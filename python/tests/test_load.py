import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pytest
import surfmove
from support import ROOT, children, points, table


def assert_holds_every_row(data: surfmove.Dataset, size: int, shuffle: bool) -> None:
    wanted = {(row["problem"], row["step"]): row for row in table(data.path).to_pylist()}
    batches = list(data.batches(size, shuffle=shuffle))
    assert {len(batch["step"]) for batch in batches[:-1]} <= {size}
    assert (sorted(points(batches)) if shuffle else points(batches)) == list(wanted)
    for batch in batches:
        assert all(array.flags.writeable and array.flags.c_contiguous for array in batch.values())
        for i, point in enumerate(points([batch])):
            row = wanted[point]
            k, n = row["active"], row["dim"]
            assert all(batch[name][i] == row[name] for name in ("dim", "active", "optimal", "slope"))
            padding, front = batch["mask"].shape[1] - k, batch["direction"].shape[1] - n
            assert batch["mask"][i].tolist() == [True] * k + [False] * padding
            assert batch["multipliers"][i].tolist() == row["multipliers"] + [0] * padding
            assert batch["direction"][i].tolist() == [0] * front + row["direction"]
            optional = data.info.get("columns", [])
            assert batch.keys() == row.keys() | {"mask"} and batch.keys() >= set(optional)
            for name in {"image", "rows"} & row.keys():
                values = row[name]
                if name == "rows" or data.info["field"]["kind"] == "facets":
                    values = np.pad(np.reshape(values, (k, n)), ((0, padding), (front, 0))).tolist()
                assert batch[name][i].tolist() == values
            if "row_ids" in optional:
                assert batch["row_ids"][i].tolist() == row["row_ids"] + [-1] * padding
            if "point" in optional:
                assert batch["point"][i].tolist() == [0] * front + row["point"]


@pytest.mark.parametrize("folder", sorted((ROOT / "pkg/dataset/testdata").iterdir()), ids=lambda path: path.name)
def test_every_format_reads(folder: Path) -> None:
    assert_holds_every_row(surfmove.load(folder), 7, False)


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {"field": "star", "dim": 3, "floor": True, "compress": "zstd"},
        {"field": "mosaic", "dim": 4, "density": 3, "labeller": "apex"},
        {"field": "facets", "dim": 5, "compress": "zstd"},
        {"field": "facets", "dim": "2-9"},
        {"field": "cross", "dim": 4, "columns": ["point", "rows"], "compress": "zstd"},
        {"field": "facets", "dim": 4, "columns": "row_ids,point"},
        {"field": "facets", "dim": "2-9", "columns": "rows,row_ids,point"},
    ],
    ids=str,
)
def test_every_field_reads(options: dict[str, Any], shuffle: bool, tmp_path: Path) -> None:
    data = surfmove.generate(tmp_path, problems=40, shard_problems=3, **options)
    for size in 1, 50:
        assert_holds_every_row(data, size, shuffle)


def test_shuffling_mixes_rows_and_follows_the_seed(cube: surfmove.Dataset) -> None:
    batches = cube.batches(100, shuffle=True, seed=3)
    first, second = points(batches), points(batches)
    assert first == points(cube.batches(100, shuffle=True, seed=3))
    assert first != second and sorted(first) == sorted(second) == points(cube.batches(999))
    problems = [problem for problem, _ in first[:100]]
    assert len(set(problems)) > 90 and np.ptp(problems) > 2500
    assert points(cube.batches(100, shuffle=True)) != points(cube.batches(100, shuffle=True))


def test_rows_can_be_left_out(cube: surfmove.Dataset) -> None:
    useful = list(cube.batches(512, skip_optimal=True))
    assert not any(batch["optimal"].any() for batch in useful)
    assert len(points(useful)) == cube.info["pairs"] - 3000
    assert len(points(cube.batches(512, drop_last=True))) == cube.info["pairs"] // 512 * 512


def test_a_split_keeps_each_problem_whole(cube: surfmove.Dataset) -> None:
    rest, test = cube.split(0.1)
    sides = [*rest.split(0.5), test]
    assert [side.problems for side in sides] == [1350, 1350, 300]
    rows = [points(side.batches(256)) for side in sides]
    assert [len({problem for problem, _ in side}) for side in rows] == [1350, 1350, 300]
    assert sum(rows, []) == points(cube.batches(256))
    with pytest.raises(ValueError, match="between 0 and 1"):
        cube.split(10)


def test_a_dataset_of_files_is_split_by_their_contents(tmp_path: Path) -> None:
    a, b = sorted((ROOT / "datasets/examples").glob("*.mps"))[:2]
    copy = shutil.copy(b, tmp_path / "copy.mps")
    data = surfmove.generate(tmp_path / "data", from_=[b, a, copy], problems=12)
    files = [{problem % 3 for problem, _ in points(side.batches(64))} for side in data.split(0.3)]
    assert files == [{0, 2}, {1}]


@pytest.mark.parametrize("place", [20, 5000, 1_500_000, -200])
def test_no_row_of_a_damaged_batch_is_given(cube: surfmove.Dataset, place: int, tmp_path: Path) -> None:
    shard = shutil.copytree(cube.path, tmp_path / "data") / "shard-000001.arrow"
    damaged = bytearray(shard.read_bytes())
    damaged[place] ^= 1
    shard.write_bytes(damaged)
    with pytest.raises(surfmove.SurfmoveError, match="shard-000001.arrow is damaged"):
        for got, wanted in zip(surfmove.load(shard.parent).batches(64), cube.batches(64)):
            assert np.array_equal(got["image"], wanted["image"])
    with pytest.raises(surfmove.SurfmoveError, match="shard-000001.arrow is damaged"):
        list(surfmove.load(shard.parent).batches(64))  # which asks for the length first


def test_bad_folders_are_named(tmp_path: Path) -> None:
    with pytest.raises(surfmove.SurfmoveError, match="not a dataset"):
        surfmove.load(tmp_path)
    with pytest.raises(surfmove.SurfmoveError, match="unknown flag: --dimension"):
        surfmove.generate(tmp_path, dimension=3)
    old = surfmove.generate(tmp_path, dim=3, problems=5)
    surfmove.generate(tmp_path, dim=3, problems=5, seed=1, force=True)
    with pytest.raises(surfmove.SurfmoveError, match="has changed"):
        list(old.batches(8))


def test_leaving_a_pass_early_leaves_no_process(cube: surfmove.Dataset) -> None:
    before = children()
    for _ in cube.batches(8):
        break
    assert children() == before


def test_generate_drops_no_value_of_an_option(tmp_path: Path) -> None:
    info = surfmove.generate(tmp_path / "data", dim=range(3, 6), family=["sphere", "sparse"], problems=1e1).info
    assert [info["generator"][key] for key in ("min_dim", "max_dim", "families")] == [3, 5, ["sphere", "sparse"]]
    assert info["problems"] == 10
    refused: list[dict[str, Any]] = [{"dim": (3, 5)}, {"dim": range(3, 9, 2)}, {"density": [3, 5]}, {"seed": len}, {"mps": True}]
    for options in refused:
        with pytest.raises(TypeError, match=min(options)):
            surfmove.generate(tmp_path / "refused", **options)


def test_an_empty_list_does_not_mean_the_default(cube: surfmove.Dataset, tmp_path: Path) -> None:
    empties: list[Any] = [[], (), tmp_path.glob("*.mps")]
    for empty in empties:
        for name in "from_", "family":
            with pytest.raises(ValueError, match=f"{name} is empty"):
                surfmove.generate(tmp_path, dim=3, **{name: empty})
        for name in "files", "family":
            with pytest.raises(ValueError, match=f"{name} is empty"):
                surfmove.evaluate(len, like=cube, **{name: empty})
    for name in "from_", "family", "model":
        with pytest.raises(ValueError, match="is empty"):
            surfmove.generate(tmp_path, dim=3, problems=2, **{name: ""})
    assert not any(tmp_path.iterdir())


def test_generate_waits_for_another_process(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    fcntl = pytest.importorskip("fcntl")
    with open(tmp_path / ".surfmove-lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        monkeypatch.setattr("surfmove._dataset.time", SimpleNamespace(sleep=lambda _: lock.close()))
        assert surfmove.generate(tmp_path, dim=3, problems=5).problems == 5 and lock.closed


def test_many_callers_get_one_dataset(tmp_path: Path) -> None:
    with ThreadPoolExecutor(4) as pool:
        made = pool.map(lambda _: surfmove.generate(tmp_path / "new", dim=4, problems=9000, shard_problems=500), range(4))
    assert len({data.info["id"] for data in made}) == 1
