from pathlib import Path
from typing import Any

import numpy as np
import pytest
import surfmove
from numpy.typing import NDArray
from support import ROOT, children, numpy_mlp, run


def upwards(images: NDArray[np.float32]) -> NDArray[np.float64]:
    return np.tile([0.0, 0, 0, 1], (len(images), 1))


def steepest(images: list[NDArray[np.float32]]) -> list[NDArray[np.float32]]:
    """Is the control `greedy`."""
    return [normals[:, -1] for normals in images]


def assert_same_figures(got: dict[str, Any], wanted: dict[str, Any]) -> None:
    assert got.keys() == wanted.keys()
    for key in got.keys() - {"micros_per_step"}:
        assert got[key] == pytest.approx(wanted[key], abs=1e-4), key


def test_a_numpy_copy_of_an_mlp_gets_evals_figures(cube: surfmove.Dataset, model: Path) -> None:
    wanted = run("eval", "--model", model, "--problems", 700, "--seed", 5)
    got = surfmove.evaluate(numpy_mlp(model), like=cube, problems=700, seed=5, untrained=upwards)
    assert got.keys() == wanted.keys() - {"model_digest"} and got["policies"].keys() == wanted["policies"].keys()
    for name in got["policies"].keys() - {"untrained"}:
        assert_same_figures(got["policies"][name], wanted["policies"][name])
    assert_same_figures(got["decodings"]["faces"], wanted["decodings"]["faces"])
    alone = surfmove.evaluate(upwards, like=model, problems=700, seed=5)["policies"]
    assert "untrained" not in alone
    assert_same_figures(got["policies"]["untrained"], alone["network"])
    assert got["policies"]["network"]["cosine_mean"] > alone["network"]["cosine_mean"]


def questions(model: Path, noise: float, quiet_images: int = 0, **options: Any) -> tuple[int, dict[str, Any]]:
    """Returns how many images a network gets that adds seeded noise after some of them, and its figures."""
    network, rng, asked = numpy_mlp(model), np.random.default_rng(0), 0

    def noisy(images: NDArray[np.float32]) -> Any:
        nonlocal asked
        asked += len(images)
        return network(images) + noise * (asked > quiet_images) * rng.normal(size=(len(images), 4))

    figures = surfmove.evaluate(noisy, like=model, problems=300, threads=1, **options)["decodings"]
    return asked, figures


def test_a_network_is_spared_the_images_that_it_has_answered(model: Path) -> None:
    (fewer, got), (every, wanted) = questions(model, 0), questions(model, 0, stateless=False)
    assert fewer < every / 2
    assert_same_figures(got["faces"], wanted["faces"])


def test_a_random_network_gets_every_question(model: Path) -> None:
    (asked, got), (every, wanted) = questions(model, 0.05), questions(model, 0.05, stateless=False)
    assert asked == every
    for decoding in wanted:
        assert_same_figures(got[decoding], wanted[decoding])


def test_a_network_that_turns_random_late_gets_a_warning(model: Path) -> None:
    with pytest.warns(UserWarning, match="two answers to one image.*stateless=False"):
        questions(model, 0.05, quiet_images=questions(model, 0)[0] * 9 // 10)


def test_a_call_has_images_of_one_dimension(tmp_path: Path) -> None:
    data = surfmove.generate(tmp_path / "data", field="cross", dim=3, density=3, problems=100)
    like = tmp_path / "attention.safetensors"
    run("train", "--data", data.path, "--arch", "attention", "--layers", 1, "--hidden", 4, "--epochs", 1, "--out", like)

    def highest(images: NDArray[np.float32]) -> NDArray[np.float64]:
        """Leans towards the higher end of each axis, which follow the centre."""
        ends = np.arctan(images[:, 1:].astype(float)).reshape(len(images), -1, 2)
        return np.column_stack([ends[:, :, 1] - ends[:, :, 0], np.ones(len(images))])

    def cosine(**options: Any) -> float:
        return float(surfmove.evaluate(highest, like=like, dim=range(3, 6), **options)["policies"]["network"]["cosine_mean"])

    assert cosine(problems=60, threads=1) == pytest.approx(cosine(problems=60, threads=3), abs=1e-12)


def test_many_walks_share_a_call(cube: surfmove.Dataset) -> None:
    sizes = []

    def counting(images: NDArray[np.float32]) -> NDArray[np.float64]:
        sizes.append(len(images))
        images[:] = 0  # they are the network's own
        return upwards(images)

    surfmove.evaluate(counting, like=cube)
    assert np.mean(sizes) > 20


@pytest.mark.parametrize("options", [{"field": "cross"}, {"field": "star", "floor": True}, {"field": "mosaic"}], ids=str)
def test_the_images_are_those_of_the_dataset(options: dict[str, Any], tmp_path: Path) -> None:
    data = surfmove.generate(tmp_path, dim=4, problems=2, **options)

    def checking(images: NDArray[np.float32]) -> NDArray[np.float64]:
        assert images.shape[1] == data.info["pixels"] and images.dtype == np.float32
        return upwards(images)

    result = surfmove.evaluate(checking, like=data, problems=20)
    assert result["field"] == data.info["field"] and "visible" in result["policies"]


def test_scores_rank_facets(facets: surfmove.Dataset) -> None:
    def padded(images: list[NDArray[np.float32]]) -> NDArray[np.float32]:
        most = max(map(len, images))
        return np.array([np.pad(s, (0, most - len(s)), constant_values=np.nan) for s in steepest(images)])

    policies = surfmove.evaluate(steepest, like=facets, problems=300, untrained=padded)["policies"]
    for key in "solved", "steps_ratio", "path_match":
        assert policies["network"][key] == policies["untrained"][key] == policies["greedy"][key]


def test_scores_rank_a_mosaic_with_looks(facets: surfmove.Dataset) -> None:
    result = surfmove.evaluate(steepest, like=facets, problems=50, field="mosaic", density=3, looks=8, controls=["apex"], fista=7)
    assert result["policies"]["network"]["looks_per_step"] > 0 and "apex" in result["policies"]
    assert result["fista_iterations"] == 7 and result["best_control"] in ("fista", "visible")


def test_files_reports_and_replays_work(facets: surfmove.Dataset, tmp_path: Path) -> None:
    page = tmp_path / "a page.html"
    result = surfmove.evaluate(steepest, like=facets, files=ROOT / "datasets/examples/workshop.mps", report=page)
    assert result["files"][0]["policies"]["exact"]["solved"] and "an outside program" in page.read_text("utf-8")
    assert surfmove.evaluate(steepest, like=facets, only=3)["problem"] == 3


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), OSError("mine"), KeyboardInterrupt()])
def test_the_networks_own_exception_reaches_the_caller(cube: surfmove.Dataset, error: BaseException) -> None:
    def failing(_: object) -> None:
        raise error

    before = children()
    with pytest.raises(type(error)) as caught:
        surfmove.evaluate(failing, like=cube)
    assert caught.value is error and children() == before


@pytest.mark.parametrize(
    ("kind", "network", "message"),
    [
        ("cube", lambda x: upwards(x) * np.nan, "NaN"),
        ("cube", lambda x: upwards(x)[:, 1:], "must have the shape"),
        ("cube", lambda x: upwards(x).ravel(), "must have the shape"),
        ("cube", lambda x: None, "returned NoneType"),
        ("facets", lambda x: [s * np.nan for s in steepest(x)], "NaN"),
        ("facets", lambda x: steepest(x)[1:], "a score for every row"),
        ("facets", lambda x: x, "a score for every row"),
        ("facets", lambda x: None, "returned NoneType"),
    ],
)
def test_wrong_answers_are_refused(kind: str, network: surfmove.Network, message: str, request: pytest.FixtureRequest) -> None:
    with pytest.raises((ValueError, TypeError), match=message):
        surfmove.evaluate(network, like=request.getfixturevalue(kind))


def test_evals_own_errors_reach_the_caller(cube: surfmove.Dataset) -> None:
    with pytest.raises(surfmove.SurfmoveError, match="does not fit a problem of dimension 5"):
        surfmove.evaluate(upwards, like=cube, dim=5)
    with pytest.raises(surfmove.SurfmoveError, match="nowhere"):
        surfmove.evaluate(upwards, like="nowhere")


def test_a_tilde_is_the_home_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    home = tmp_path / "home"
    home.mkdir()
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(home))
    monkeypatch.chdir(tmp_path)
    (home / "a.mps").write_bytes((ROOT / "datasets/examples/workshop.mps").read_bytes())
    data = surfmove.generate("~/data", from_=[Path("~/a.mps")], field="facets", problems=2)
    assert data.path == surfmove.load(Path("~/data")).path == home / "data"
    surfmove.evaluate(lambda images: [a[:, -1] for a in images], like="~/data", files="~/a.mps", walks="~/walks.csv")
    assert (home / "walks.csv").exists() and list(tmp_path.iterdir()) == [home]
