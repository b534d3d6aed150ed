import gc
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np
import pytest
import surfmove
from gymnasium.utils.env_checker import check_env
from gymnasium.vector import AutoresetMode
from numpy.typing import NDArray
from support import ENVIRONMENT, ROOT, children

UPWARDS = np.array([0.0, 0, 0, 1])
WORKSHOP = ROOT / "datasets/examples/workshop.mps"


def first_returns(env: surfmove.Env, act: Any, seed: int = 0) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Returns the return of each first walk, and whether it ended at the optimum."""
    images, info = env.reset(seed=seed)
    total, solved, going = np.zeros(env.num_envs), np.zeros(env.num_envs, bool), np.ones(env.num_envs, bool)
    while going.any():
        images, reward, terminated, truncated, info = env.step(act(images, info))
        total += reward * going
        solved |= going & info["optimal"]
        going &= ~(terminated | truncated)
    return total, solved


@pytest.mark.parametrize(
    "options",
    [{"dim": 4, "field": "star", "floor": True}, {"dim": "3-6", "family": "degenerate"}, {"from_": WORKSHOP, "perturb": 0.1}],
    ids=["star", "facets", "file"],
)
def test_exact_actions_give_the_pairs_of_the_dataset(options: dict[str, Any], tmp_path: Path) -> None:
    options = options | {"columns": ["rows", "row_ids", "point"]}
    (pairs,) = surfmove.generate(tmp_path, problems=40, seed=7, **options).batches(10**6)
    place = {key: i for i, key in enumerate(zip(pairs["problem"].tolist(), pairs["step"].tolist()))}
    with surfmove.Env(num_envs=9, **options) as env:
        images, info = env.reset(seed=7)
        while info["problem"].min() < 40:
            for walk in np.flatnonzero(info["problem"] < 40):
                i, k = place.pop((info["problem"][walk], info["step"][walk])), info["active"][walk]
                for name in "image", "direction", "optimal", "dim", "active", "point", "rows", "row_ids":
                    got, wanted = (images if name == "image" else info[name])[walk], pairs[name][i]
                    if name == "row_ids" or got.ndim == 2:
                        assert (got[k:] == (-1 if name == "row_ids" else 0)).all()
                        got, wanted = got[:k], wanted[:k]
                    np.testing.assert_allclose(got, wanted, rtol=1e-5, atol=1e-6, err_msg=name)
            assert images in env.observation_space
            images, _, terminated, truncated, info = env.step(info["direction"])
            assert (terminated == info["optimal"]).all() and not truncated.any()
    assert not place


def test_a_return_is_one_less_the_gap(tmp_path: Path) -> None:
    """The gap is computed here, from the points and the written problems."""
    linprog = pytest.importorskip("scipy.optimize").linprog
    c, rows = np.array([1.0, 2, 3, 4]), np.random.default_rng(0).normal(size=(30, 4))
    text = "".join(f" r{i}: {' '.join(f'{a:+} x{j}' for j, a in enumerate(row))} <= 1\n" for i, row in enumerate(rows))
    free = "".join(f" x{j} free\n" for j in range(4))
    (tmp_path / "a.lp").write_text(f"Maximize\n obj: x0 + 2 x1 + 3 x2 + 4 x3\nSubject To\n{text}Bounds\n{free}End\n")
    best = -linprog(-c, A_ub=rows, b_ub=np.ones(30), bounds=(None, None)).fun
    with surfmove.Env(from_=tmp_path / "a.lp", field="cross", num_envs=50, columns="point", autoreset_mode="SameStep") as env:
        _, info = env.reset(seed=0)
        start, total, gaps = info["point"] @ c, np.zeros(50), []
        for _ in range(12):
            _, reward, terminated, _, info = env.step(np.tile(-UPWARDS, (50, 1)))
            total += reward
            if terminated.any():
                gap = (best - info["final_info"]["point"] @ c) / (best - start)
                assert total[terminated] == pytest.approx(1 - gap[terminated], abs=1e-9)
                gaps += gap[terminated].tolist()
                total[terminated], start[terminated] = 0, info["point"][terminated] @ c
    assert min(gaps) < 1e-9 and max(gaps) > 0.01


def test_labels_off_the_exact_path_are_exact() -> None:
    nnls, rng = pytest.importorskip("scipy.optimize").nnls, np.random.default_rng(0)
    with surfmove.Env(dim=4, field="facets", num_envs=40) as env:
        env.reset(seed=0)
        for _ in range(5):
            images, _, _, _, info = env.step(rng.normal(size=env.action_space.shape))
            for image, mask, direction, optimal in zip(images, info["mask"], info["direction"], info["optimal"]):
                normals = image[mask].astype(float)
                wanted = UPWARDS - nnls(normals.T, UPWARDS)[0] @ normals
                assert optimal == (np.linalg.norm(wanted) < 1e-6)
                assert direction * np.linalg.norm(wanted) == pytest.approx(wanted, abs=1e-5)


def test_scores_rank_rows_and_looks_add_to_them() -> None:
    def solved(sign: int, **options: Any) -> float:
        with surfmove.Env(dim=6, num_envs=200, **options) as env:
            return float(first_returns(env, lambda images, _: sign * images[:, :, -1])[1].mean())

    mosaic: dict[str, Any] = {"field": "mosaic", "density": 3, "scores": True}
    assert solved(1, field="facets") > solved(-1, field="facets")
    assert solved(1, **mosaic, looks=8) > solved(1, **mosaic)


def test_a_seed_decides_everything_and_threads_nothing(cube: surfmove.Dataset, model: Path) -> None:
    def upwards(images: NDArray[np.float32], _: object) -> NDArray[np.float64]:
        return np.tile(UPWARDS, (len(images), 1))

    with surfmove.Env(like=cube, num_envs=200, threads=1) as one, surfmove.Env(like=model, num_envs=200, threads=3) as three:
        assert one.field == cube.info["field"] and not np.array_equal(one.reset()[0], three.reset()[0])
        assert np.array_equal(first_returns(one, upwards, 5)[0], first_returns(three, upwards, 5)[0])
        assert np.array_equal(one.reset()[0], three.reset()[0])
        assert not np.array_equal(one.reset(seed=5)[0], one.reset(seed=6)[0])
        assert one.reset()[1]["problem"].tolist() == list(range(200, 400))


@pytest.mark.parametrize("mode", list(AutoresetMode))
def test_autoreset_is_that_of_gymnasiums_own_vector(mode: AutoresetMode) -> None:
    options: dict[str, Any] = {"dim": 4, "max_steps": 4}
    ours = gymnasium.make_vec("surfmove/Walk-v0", autoreset_mode=mode, **options)
    theirs = gymnasium.vector.SyncVectorEnv([lambda: gymnasium.make("surfmove/Walk-v0", **options)], autoreset_mode=mode)
    assert isinstance(ours, surfmove.Env)
    (_, info), _ = ours.reset(seed=3), theirs.reset(seed=3)
    endings = set()
    for _ in range(80):
        got, wanted = ours.step(info["direction"]), theirs.step(info["direction"])
        np.testing.assert_equal(list(got[-1].pop("final_obs", [])), list(wanted[-1].pop("final_obs", [])))
        np.testing.assert_equal(got, wanted)
        info = got[-1]
        endings.add((got[2].item(), got[3].item()))
        if mode == AutoresetMode.DISABLED and (got[2] | got[3]).any():
            with pytest.raises(gymnasium.error.ResetNeeded):
                ours.step(info["direction"])
            (_, info), _ = ours.reset(), theirs.reset()
    assert endings == {(False, False), (True, False), (False, True)}
    ours.close()
    theirs.close()


def test_a_mask_resets_some_walks() -> None:
    with surfmove.Env(dim=4, num_envs=3) as env:
        before = env.step(env.reset(seed=0)[1]["direction"])[0]
        images, info = env.reset(options={"reset_mask": np.array([False, True, False])})
    assert info["problem"].tolist() == [0, 3, 2] and info["step"].tolist() == [1, 0, 1]
    assert np.array_equal(images[::2], before[::2])


@pytest.mark.parametrize("field", ["cross", "facets"])
def test_the_single_environment_passes_check_env(field: str) -> None:
    with gymnasium.make("surfmove/Walk-v0", dim=4, field=field) as env, warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(env.unwrapped)


def test_bad_calls_are_refused_and_change_nothing() -> None:
    with surfmove.Env(dim=4, num_envs=2) as env:
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step(np.ones((2, 4)))
        _, info = env.reset(seed=0)
        for actions in np.ones((2, 3)), np.ones(4), np.full((2, 4), np.nan), np.full((2, 4), np.inf), None:
            with pytest.raises((ValueError, TypeError), match="action"):
                env.step(actions)
        for arguments in {"seed": -1}, {"options": {"reset_mask": [1, 0]}}, {"options": {"mask": 1}}:
            with pytest.raises(ValueError):
                env.reset(**arguments)
        assert env.step(info["direction"].astype(float) * 1e300)[-1]["step"].tolist() == [1, 1]
    with pytest.raises(gymnasium.error.ClosedEnvironmentError):
        env.reset()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give a dataset or a model"),
        ({"like": "nowhere"}, "nowhere"),
        ({"dim": 4, "num_envs": 0}, "give 1 to"),
        ({"dim": 9, "num_envs": 10**5}, "the limit is"),
        ({"dim": 4, "scores": True}, "does not tell rows apart"),
        ({"dim": 4, "evaluation": True}, "unknown flag"),
    ],
)
def test_the_programs_errors_reach_the_caller(options: dict[str, Any], message: str) -> None:
    before = children()
    with pytest.raises(surfmove.SurfmoveError, match=message):
        surfmove.Env(**options)
    assert children() == before


def test_after_a_failure_reset_starts_again() -> None:
    with surfmove.Env(family="degenerate", dim=4, field="facets", num_envs=50, max_active=5) as env:
        for _ in range(2):
            with pytest.raises(surfmove.SurfmoveError, match="larger max_active"):
                first_returns(env, lambda _, info: info["direction"])
            with pytest.raises(gymnasium.error.ResetNeeded):
                env.step(np.ones((50, 4)))


def test_the_program_ends_with_its_environment() -> None:
    gc.collect()
    before, env = children(), surfmove.Env(dim=3)
    assert len(children()) == len(before) + (sys.platform == "linux")
    del env
    gc.collect()
    assert children() == before


def test_the_package_works_without_gymnasium() -> None:
    script = "import sys; sys.modules['gymnasium'] = None; from surfmove import *; import surfmove; surfmove.Env"
    done = subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT, capture_output=True, text=True)
    assert "ImportError: surfmove.Env needs gymnasium" in done.stderr


def test_no_temporary_file_waits_for_close(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    costs = np.random.default_rng(0).uniform(1, 2, (20_000, 3))  # more than the program holds in memory
    with surfmove.Env(from_=surfmove.Problems(costs, [[1, 1, 1]], [1], maximize=True), field=np.eye(2)) as env:
        env.reset(seed=0)
        assert not list(tmp_path.glob("*/*.arrow"))
        child = env._walks._process._child
    assert child.returncode == 0 and not list(tmp_path.iterdir())


def test_a_dataset_of_instances_advises_from(tmp_path: Path) -> None:
    data = surfmove.generate(tmp_path, from_=WORKSHOP, vary={"cost": 0.1}, field="cross", problems=5)
    with pytest.warns(UserWarning, match="give the problems to walk as `from_`$") as caught:
        surfmove.Env(like=data).close()
    assert caught[0].filename == __file__
