"""Networks in other programs, as gen's guide and as eval's rivals."""

import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import surfmove
from numpy.typing import NDArray
from support import BINARY, ROOT, block, children, numpy_mlp, run, table


def upwards(images: NDArray[np.float32]) -> NDArray[np.float64]:
    return np.tile([0.0, 0, 0, 1], (len(images), 1))


def command(script: str, folder: Path) -> str:
    (folder / "network.py").write_text(script, "utf-8")
    return f'"{sys.executable}" "{folder / "network.py"}"'


def test_a_copy_of_a_model_guides_gen_as_the_model_does(model: Path, tmp_path: Path) -> None:
    options: dict[str, Any] = {"dim": 4, "problems": 600, "columns": "row_ids"}
    sizes, copy = [], numpy_mlp(model)

    def counting(images: NDArray[np.float32]) -> Any:
        sizes.append(len(images))
        return copy(images)

    got, wanted, exact = (
        table(surfmove.generate(tmp_path / str(i), model=guide, **options).path)
        for i, guide in enumerate([counting, model, None])
    )
    assert got.equals(wanted) and not got.equals(exact)
    assert np.mean(sizes) > 20


def test_scores_guide_gen_with_the_same_bytes_on_any_threads(tmp_path: Path) -> None:
    def flattest(images: list[NDArray[np.float32]]) -> list[NDArray[np.float32]]:
        return [-normals[:, -1] for normals in images]

    options: dict[str, Any] = {"dim": 5, "problems": 300, "field": "mosaic", "density": 3, "scores": True, "looks": 2}
    one, three = (surfmove.generate(tmp_path / str(n), model=flattest, threads=n, **options).path for n in (1, 3))
    assert [path.read_bytes() for path in one.glob("*.arrow")] == [path.read_bytes() for path in three.glob("*.arrow")]
    assert len(table(one)) > len(table(surfmove.generate(tmp_path / "exact", dim=5, problems=300).path))


def test_a_dataset_is_kept_only_for_the_network_that_made_it(tmp_path: Path) -> None:
    def generate(network: surfmove.Network, **options: Any) -> surfmove.Dataset:
        return surfmove.generate(tmp_path, dim=4, problems=20, model=network, **options)

    assert generate(upwards).info["id"] == generate(lambda x: upwards(x)).info["id"]
    with pytest.raises(surfmove.SurfmoveError, match="the walks of"):
        generate(lambda x: upwards(x) + 1e-3)
    named = generate(upwards, command_digest="mine", force=True)
    assert generate(lambda x: upwards(x) + 1e-3, command_digest="mine").info["id"] == named.info["id"]


def test_a_guides_exception_reaches_the_caller(tmp_path: Path) -> None:
    before = children()
    with pytest.raises(ZeroDivisionError):
        surfmove.generate(tmp_path, dim=4, model=lambda x: upwards(x) * (1 // (len(x) == 1)))
    assert children() == before and not list(tmp_path.glob("*.arrow"))


def test_gen_and_against_take_a_command(model: Path, tmp_path: Path) -> None:
    program = command(block("protocol.md", "open_stream"), tmp_path)
    run("gen", "--dim", 4, "--problems", 50, "--command", program, "--out", tmp_path / "a")
    assert table(tmp_path / "a").equals(table(surfmove.generate(tmp_path / "b", dim=4, problems=50, model=upwards).path))
    got = run("eval", "--model", model, "--against", f"command:{program}", "--problems", 200)["policies"][f"command:{program}"]
    assert got["cosine_mean"] == surfmove.evaluate(upwards, like=model, problems=200).policies.network.cosine_mean


@pytest.mark.parametrize(
    "words", [["gen", "--dim=4", "--out=data", "--command="], ["eval", "--model=builtin", "--against=command:"]]
)
def test_a_failing_command_is_named(words: list[str], tmp_path: Path) -> None:
    done = subprocess.run([BINARY, *words[:-1], words[-1] + "exit 3"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and f"{words[-1].split('=')[0]}" in done.stderr and "(exit status 3)" in done.stderr


def test_questions_name_their_walk_and_step(tmp_path: Path) -> None:
    noting = "print(*(f'{w},{s}' for w, s in zip(batch['walk'], batch['step'])), file=log, flush=True); writer.write_batch("
    script = f"log = open({str(tmp_path / 'log')!r}, 'w')\n" + block("protocol.md", "open_stream").replace(
        "writer.write_batch(", noting
    )
    run(
        "gen", "--dim", 4, "--problems", 50, "--command", command(script, tmp_path), "--command-digest=a", "--out", tmp_path / "a"
    )
    steps: dict[str, list[int]] = {}
    for walk, step in (pair.split(",") for pair in (tmp_path / "log").read_text().split()):
        steps.setdefault(walk, []).append(int(step))
    lengths = np.bincount(table(tmp_path / "a")["problem"].to_numpy())
    assert sorted(steps.values()) == sorted(list(range(length)) for length in lengths)


def test_callables_and_models_walk_against_each_other(model: Path) -> None:
    copy, options = numpy_mlp(model), {"problems": 200, "all_decodings": False}
    ours = surfmove.evaluate(model, against=[upwards, copy, lambda x: upwards(x), lambda x: copy(x)], **options).policies  # type: ignore[arg-type]
    theirs = surfmove.evaluate(upwards, like=model, against=[copy, model], **options).policies  # type: ignore[arg-type]
    for figures in ours.direction, ours.lambda2, theirs.direction, theirs[str(model)]:
        assert figures.cosine_mean == pytest.approx(ours.network.cosine_mean, abs=1e-4)
    assert ours.upwards.cosine_mean == ours["lambda"].cosine_mean == theirs.network.cosine_mean < ours.network.cosine_mean
    assert surfmove.evaluate(model, against=upwards, only=2).policies.keys() == {"network", "upwards"}


def test_a_result_is_a_dict_with_named_fields_that_prints_as_a_table() -> None:
    def hostile(images: list[NDArray[np.float32]]) -> list[NDArray[np.float32]]:
        return [normals[:, -1] for normals in images]

    hostile.__name__ = "a<b>c"
    result = surfmove.evaluate("builtin", from_=ROOT / "datasets/examples/workshop.mps", against=[hostile])
    assert isinstance(result, dict) and pickle.loads(pickle.dumps(result)) == result and not hasattr(result, "nothing")
    assert result.policies.exact.solved == result["policies"]["exact"]["solved"] == 1
    assert repr(result).splitlines()[2].split()[:2] == ["network", "100.0%"]
    assert "<td>a&lt;b&gt;c</td>" in result._repr_html_()
