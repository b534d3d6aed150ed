import subprocess
import sys
from typing import Any

import pytest
import surfmove
import torch
from support import ENVIRONMENT, ROOT, points


@pytest.mark.filterwarnings("ignore:This DataLoader will create")
@pytest.mark.parametrize(
    ("kind", "context", "persistent"), [("cube", None, False), ("facets", None, True), ("facets", "spawn", True)]
)
def test_workers_share_the_rows(kind: str, context: str | None, persistent: bool, request: pytest.FixtureRequest) -> None:
    data, _ = request.getfixturevalue(kind).split()
    batches: Any = data.batches(64, shuffle=True, seed=0)
    loader = torch.utils.data.DataLoader(
        batches, batch_size=None, num_workers=2 if context else 3, multiprocessing_context=context, persistent_workers=persistent
    )
    first, second = points(loader), points(loader)
    assert first != second and sorted(first) == sorted(second) == points(data.batches(64))


def test_a_module_is_evaluated_without_dropout(cube: surfmove.Dataset) -> None:
    torch.manual_seed(0)
    linear = torch.nn.Linear(cube.info["pixels"], 4).double()
    module = torch.nn.Sequential(torch.nn.Dropout(0.9), linear)
    result = surfmove.evaluate(module, like=cube, problems=50, untrained=lambda x: linear(torch.from_numpy(x).double()))
    assert result["policies"]["network"]["cosine_mean"] == pytest.approx(result["policies"]["untrained"]["cosine_mean"])
    assert module.training


def test_the_example_learns() -> None:
    example = ROOT / "examples/train_pytorch.py"
    assert len(example.read_text("utf-8").splitlines()) < 60
    out = subprocess.check_output([sys.executable, example], env=ENVIRONMENT | {"OMP_NUM_THREADS": "1"}, text=True)
    solved = {words[0]: float(words[2].rstrip("%")) for words in map(str.split, out.splitlines()) if words[1] == "solves"}
    assert solved["network"] > max(solved["untrained"], solved["random"], solved["greedy"]) + 3, out
