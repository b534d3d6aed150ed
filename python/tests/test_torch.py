import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
import surfmove
import torch
from support import ENVIRONMENT, ROOT, example, points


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
    assert len(loader) == sum(1 for _ in loader)


def test_a_module_is_evaluated_without_dropout(cube: surfmove.Dataset) -> None:
    torch.manual_seed(0)
    linear = torch.nn.Linear(cube.info["pixels"], 4).double()
    module = torch.nn.Sequential(torch.nn.Dropout(0.9), linear)
    result = surfmove.evaluate(module, like=cube, problems=50, untrained=lambda x: linear(torch.from_numpy(x).double()))
    assert result["policies"]["network"]["cosine_mean"] == pytest.approx(result["policies"]["untrained"]["cosine_mean"])
    assert module.training


@pytest.mark.skipif(sys.platform != "linux", reason="it names Linux's loopback interface")
def test_ranks_share_the_rows_and_take_their_steps_together(tmp_path: Path) -> None:
    words = [sys.executable, str(Path(__file__).with_name("rank.py"))]
    environment = ENVIRONMENT | {"GLOO_SOCKET_IFNAME": "lo", "OMP_NUM_THREADS": "1"}
    ranks = [subprocess.Popen([*words, str(rank)], cwd=tmp_path, env=environment, stdout=subprocess.PIPE) for rank in range(2)]
    try:
        first, second = (json.loads(rank.communicate(timeout=200)[0]) for rank in ranks)
    finally:
        for rank in ranks:
            rank.kill()
    wanted = points(surfmove.load(tmp_path / "data").batches(64, skip_optimal=True))
    for way in "alone", "workers":
        assert sorted(map(tuple, first[way] + second[way])) == wanted, way


@pytest.mark.skipif(sys.platform != "linux", reason="it names Linux's loopback interface")
def test_one_rank_can_evaluate_alone(cube: surfmove.Dataset, monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    monkeypatch.setenv("GLOO_SOCKET_IFNAME", "lo")
    torch.distributed.init_process_group("gloo", init_method=(tmp_path / "store").as_uri(), rank=0, world_size=1)
    try:
        wrapper = torch.nn.parallel.DistributedDataParallel(torch.nn.Linear(cube.info["pixels"], 4))
        wrapper.register_forward_pre_hook(lambda *_: pytest.fail("the wrapper may wait for other ranks"))
        assert surfmove.evaluate(wrapper, like=cube, problems=2)["policies"]["network"]
    finally:
        torch.distributed.destroy_process_group()


def exported(module: torch.nn.Module, images: torch.Tensor, **limits: int) -> Any:
    return torch.export.export(module, (images,), dynamic_shapes=({0: torch.export.Dim("batch", **limits)},))


@pytest.mark.parametrize(
    "convert",
    [
        pytest.param(lambda m, x: exported(m, x).module(), id="any size"),
        pytest.param(lambda m, x: exported(m, x, min=4, max=9), id="a program with limits"),
        pytest.param(lambda m, x: torch.export.export(m.double(), (x.double(),)).module(), id="one size"),
        pytest.param(lambda m, x: torch.nn.Sequential(exported(m, x).module(), torch.nn.Dropout()), id="inside another"),
    ],
)
def test_a_converted_module_gets_the_figures_of_its_source(
    convert: Callable[[torch.nn.Module, torch.Tensor], Any], cube: surfmove.Dataset, recwarn: pytest.WarningsRecorder
) -> None:
    torch.manual_seed(0)
    module = torch.nn.Sequential(torch.nn.Dropout(), torch.nn.Linear(cube.info["pixels"], 4)).eval()
    converted = convert(module, torch.zeros(5, cube.info["pixels"]))
    policies = surfmove.evaluate(converted, like=cube, problems=30, untrained=module, all_decodings=False)["policies"]
    assert policies["network"]["cosine_mean"] == pytest.approx(policies["untrained"]["cosine_mean"], abs=1e-5)
    assert not any("training mode" in str(warning.message) for warning in recwarn)


@pytest.mark.parametrize("layer", [torch.nn.Dropout(), torch.nn.BatchNorm1d(4)], ids=str)
def test_a_module_exported_in_training_mode_gets_a_warning(layer: torch.nn.Module, cube: surfmove.Dataset) -> None:
    module = torch.nn.Sequential(torch.nn.Linear(cube.info["pixels"], 4), layer)
    with pytest.warns(UserWarning, match="exported in training mode"):
        surfmove.evaluate(exported(module, torch.zeros(5, cube.info["pixels"])), like=cube, problems=2)


def test_batches_need_no_abstract_base_class() -> None:
    """Up to PyTorch 2.1, IterableDataset is a plain class."""
    script = f"""
import surfmove, torch, typing
data = surfmove.load({str(ROOT / "datasets/sample")!r})
class Plain(typing.Generic[typing.TypeVar("T")]): ...
torch.utils.data.IterableDataset = Plain
assert isinstance(data.batches(8), Plain)"""
    subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT, check=True)


def test_the_example_learns() -> None:
    out = example("train_pytorch.py", most_lines=60)
    solved = {words[0]: float(words[2].rstrip("%")) for words in map(str.split, out.splitlines()) if words[1] == "solves"}
    assert solved["network"] > max(solved["untrained"], solved["random"], solved["greedy"]) + 3, out
