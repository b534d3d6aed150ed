"""Other libraries read our files."""

import json
from pathlib import Path

import numpy as np
import polars
import pytest
import safetensors
import surfmove
from support import ROOT, run, table


@pytest.mark.parametrize("folder", sorted((ROOT / "pkg/dataset/testdata").iterdir()), ids=lambda path: path.name)
def test_pyarrow_and_polars_agree_on_old_shards(folder: Path) -> None:
    assert_readable(surfmove.load(folder))


@pytest.mark.parametrize("compress", ["none", "zstd"])
def test_pyarrow_and_polars_agree_on_new_shards(compress: str, tmp_path: Path) -> None:
    assert_readable(surfmove.generate(tmp_path, dim=4, field="mosaic", problems=50, shard_problems=20, compress=compress))


def assert_readable(data: surfmove.Dataset) -> None:
    rows = table(data.path)
    rows.validate(full=True)
    assert rows.num_rows == data.info["pairs"]
    assert polars.read_ipc(data.path / "*.arrow").to_dicts() == rows.to_pylist()


def test_safetensors_reads_every_kind_of_model(model: Path) -> None:
    for path in model, ROOT / "pkg/net/builtin.safetensors", ROOT / "pkg/net/graph.safetensors":
        with safetensors.safe_open(path, "numpy") as file:
            info = json.loads(file.metadata()["model"])
            tensors = [file.get_tensor(name) for name in file.keys() if not name.startswith("input.") or info["arch"] != "mlp"]
        assert all(np.isfinite(tensor).all() for tensor in tensors)
        assert sum(tensor.size for tensor in tensors) == info["weights"] == run("inspect", path)["weights"]
