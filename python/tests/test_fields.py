import copy
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
import surfmove
import torch
from support import ROOT, run


def test_an_array_is_a_field(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    points = np.asfortranarray(np.random.default_rng(0).normal(size=(7, 3)))
    data = surfmove.generate(tmp_path / "array", field=points, floor=True, problems=20)
    assert np.array_equal(data.points, points) and data.info["pixels"] == 14
    assert not list(scratch.iterdir())
    np.savetxt(tmp_path / "points.csv", points, delimiter=",")
    for i, same in enumerate([tmp_path / "points.csv", points.tolist(), torch.tensor(points, requires_grad=True)]):
        assert surfmove.generate(tmp_path / str(i), field=same, floor=True, problems=20).info["id"] == data.info["id"]
    with pytest.raises(ValueError, match="a row of n − 1 coordinates"):
        surfmove.generate(tmp_path / "flat", field=points[0])
    with pytest.raises(surfmove.SurfmoveError, match="is for dimension 4"):
        surfmove.generate(tmp_path / "other", field=points, dim=5)


def test_the_points_of_any_dataset_give_its_images(cube: surfmove.Dataset, facets: surfmove.Dataset, tmp_path: Path) -> None:
    assert cube.points.shape == (125, 3) and facets.points.size == 0
    again = surfmove.generate(tmp_path, field=cube.points, problems=20)
    assert np.array_equal(next(iter(again.batches(32)))["image"], next(iter(cube.batches(32)))["image"])


def test_a_result_records_the_program_and_the_weights(cube: surfmove.Dataset) -> None:
    module = torch.nn.Linear(125, 4).bfloat16()
    other = copy.deepcopy(module)
    with torch.no_grad():
        other.bias[0] += 1
    networks: list[surfmove.Network] = [module, torch.nn.Sequential(module), other, lambda images: images[:, :4]]
    first, wrapped, changed, plain = (surfmove.evaluate(network, like=cube, problems=2) for network in networks)
    assert first["model_digest"] == wrapped["model_digest"] != changed["model_digest"] and "model_digest" not in plain
    manifest = json.loads((cube.path / "manifest.json").read_text())
    assert first["program"] == manifest["program"] and first["program"]["version"] == surfmove.__version__


def test_the_search_writes_the_points_that_it_reports(tmp_path: Path) -> None:
    best = tmp_path / "best.csv"
    out = subprocess.check_output([sys.executable, ROOT / "examples/search_field.py", best, "4"], text=True)
    result = run("eval", "--model", "builtin:attention", "--field", best, "--floor", "--problems", 64, "--seed", 5)
    assert f"network  {result['policies']['network']['solved']:.1%} against the star's" in out
