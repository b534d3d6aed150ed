from pathlib import Path

import pytest
import surfmove
from support import run


@pytest.fixture(scope="session")
def cube(tmp_path_factory: pytest.TempPathFactory) -> surfmove.Dataset:
    """Three shards, with several record batches in each."""
    return surfmove.generate(tmp_path_factory.mktemp("cube"), dim=4, field="cube", problems=3000, shard_problems=1100)


@pytest.fixture(scope="session")
def facets(tmp_path_factory: pytest.TempPathFactory) -> surfmove.Dataset:
    return surfmove.generate(tmp_path_factory.mktemp("facets"), dim="3-7", field="facets", problems=300, shard_problems=70)


@pytest.fixture(scope="session")
def model(cube: surfmove.Dataset, tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("model") / "model.safetensors"
    run("train", "--data", cube.path, "--hidden", "32,32", "--epochs", 3, "--out", path)
    return path
