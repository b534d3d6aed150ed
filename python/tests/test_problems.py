"""Problems in arrays, from solving to sweeping."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import surfmove
from scipy import optimize, sparse
from support import ROOT, column_of, example

COUNT, N = 30, 5
STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}
AXES = {"c": 1, "A_ub": 2, "b_ub": 1, "A_eq": 2, "b_eq": 1, "bounds": 2}


def arrays(*varying: str) -> dict[str, Any]:
    rng = np.random.default_rng(0)
    lower = rng.choice([-np.inf, -1, 0, 0.25], (COUNT, N))
    upper = np.where(rng.random((COUNT, N)) < 0.3, np.inf, rng.choice([0.25, 1, 2], (COUNT, N)))
    lower[0], upper[0] = [0, -1, 0.25, -np.inf, -2], [np.inf, 1, 0.25, 2, -0.1]
    every = {
        "c": rng.normal(size=(COUNT, N)),
        "A_ub": rng.normal(size=(COUNT, 7, N)) * (rng.random((COUNT, 7, N)) < 0.7),
        "b_ub": rng.uniform(-0.2, 3, (COUNT, 7)),
        "A_eq": rng.normal(size=(COUNT, 1, N)),
        "b_eq": rng.normal(size=(COUNT, 1)) / 3,
        "bounds": np.stack([lower, upper], axis=2),
    }
    return {name: array if name in varying else array[0] for name, array in every.items()}


def plant(count: int) -> surfmove.Problems:
    rng = np.random.default_rng(0)
    costs, rows, sides = rng.uniform(0.5, 1.5, (count, 4)), rng.uniform(0.1, 1, (6, 4)), rng.uniform(8, 12, (count, 6))
    return surfmove.Problems(costs, rows, sides, [[1, -1, 1, 0]], [2], maximize=True)


@pytest.mark.parametrize("varying", [(), ("c",), ("b_ub", "b_eq"), ("c", "bounds"), tuple(AXES)], ids=str)
@pytest.mark.parametrize("sign", [1, -1])
def test_solve_agrees_with_scipy(varying: tuple[str, ...], sign: int) -> None:
    given = arrays(*varying)
    answers = surfmove.solve(surfmove.Problems(**given, maximize=sign < 0)[::-1])
    assert len(answers) == (COUNT if varying else 1) and "optimal" in answers.status and answers.name is None
    for i in range(len(answers)):
        one = {name: array[-1 - i] if name in varying else array for name, array in given.items()}
        wanted = optimize.linprog(**one | {"c": sign * one["c"]}, options={"presolve": False})
        assert answers.status[i] == STATUSES[wanted.status]
        if wanted.status:
            assert np.isnan(answers.objective[i])
            continue
        assert answers.objective[i] == pytest.approx(sign * wanted.fun, abs=1e-9)
        assert answers.x[i] == pytest.approx(wanted.x, abs=1e-8)
        assert answers.duals[i] == pytest.approx(sign * np.r_[wanted.ineqlin.marginals, wanted.eqlin.marginals], abs=1e-8)


def test_every_spelling_of_a_matrix_and_of_bounds_means_the_same() -> None:
    def optima(**changed: Any) -> Any:
        arguments: dict[str, Any] = arrays("c", "A_eq") | {"bounds": (-1, None)} | changed
        return surfmove.solve(surfmove.Problems(**arguments)[:4]).objective

    given, wanted = arrays("A_eq"), optima()
    halves = sparse.coo_array(given["A_ub"] / 2)
    doubled = sparse.coo_array((np.tile(halves.data, 2), (np.tile(halves.row, 2), np.tile(halves.col, 2))), halves.shape)
    for changed in (
        {"A_ub": sparse.csr_matrix(given["A_ub"]), "bounds": [(-1, None)] * N},
        {"A_ub": doubled, "bounds": optimize.Bounds(-1, np.inf)},
        {"A_eq": [sparse.csc_array(matrix) for matrix in given["A_eq"]], "b_ub": given["b_ub"].tolist()},
        {"A_eq": sparse.coo_array(given["A_eq"]), "b_eq": given["b_eq"].item()},
    ):
        np.testing.assert_array_equal(optima(**changed), wanted)
    assert np.isfinite(wanted).any()


def test_problems_without_an_optimum_get_their_verdicts() -> None:
    answers = surfmove.solve(surfmove.Problems([[1, 1], [1, 1], [-1, 1]], bounds=[[(2, 1)], [(1, 2)], [(0, None)]]))
    assert answers.status.tolist() == ["infeasible", "optimal", "unbounded"] and answers.x[1].tolist() == [1, 1]
    assert "1 infeasible, 1 optimal, 1 unbounded" in repr(answers) and "<td>unbounded</td>" in answers._repr_html_()
    assert surfmove.solve(plant(3), max_steps=1).status.tolist() != ["optimal"] * 3


def test_solve_takes_files() -> None:
    paths = sorted((ROOT / "datasets/examples").glob("*.mps"))
    answers = surfmove.solve(paths)
    assert answers.name is not None and [Path(name).name for name in answers.name] == [path.name for path in paths]
    assert [len(x) for x in answers.x] == [surfmove.solve(path).x.shape[1] for path in paths]


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"c": [[1, 2, 3, np.nan, 5]] * 2}, r"c\[0, 3\] is nan"),
        ({"c": np.ones((2, 2, N))}, "c has the shape"),
        ({"c": ["a"] * N}, "no array of real numbers"),
        ({"c": np.ones((0, N))}, "c has 0"),
        ({"c": np.ones((3, N)), "b_eq": np.ones((4, 1))}, "c has 3, b_eq has 4"),
        ({"A_ub": np.ones((7, N + 1))}, r"must have the shape \(7, 5\)"),
        ({"A_ub": sparse.csr_array(np.full((7, N), np.inf))}, "must be finite"),
        ({"b_ub": None}, "b_ub has 0 values for an instance, and A_ub has 7 rows"),
        ({"A_eq": None}, "A_eq has 0 rows"),
        ({"bounds": [(0, 1)] * 4}, "bounds must be"),
        ({"bounds": (0, 1, 2)}, "bounds must be"),
        ({"bounds": (np.inf, None)}, "no lower bound"),
    ],
)
def test_bad_arrays_are_refused(changed: dict[str, Any], message: str) -> None:
    with pytest.raises((ValueError, TypeError), match=message):
        surfmove.Problems(**arrays() | changed)


def test_subsets_are_what_numpy_would_choose() -> None:
    problems = plant(6)
    optima = surfmove.solve(problems).objective
    for index in -1, [4, 0, 4], optima > optima.mean():
        assert surfmove.solve(problems[index]).objective == pytest.approx(np.atleast_1d(optima[index]), rel=1e-12)
    with pytest.raises(ValueError, match="is empty"):
        surfmove.solve(problems[6:])


def test_every_function_takes_problems(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    problems = plant(300)
    data = surfmove.generate(tmp_path / "data", from_=problems[:250], field="cross")
    assert data.problems == 250 and data.info["field"]["dim"] == 3
    assert surfmove.generate(data.path, from_=problems[:250], field="cross").info["id"] == data.info["id"]
    model = surfmove.train(data, out=tmp_path / "m.safetensors", hidden=[8, 8], epochs=2, fresh=True, instances=problems[:250])
    assert model.hidden == [8, 8] and model.path.is_file() and "mlp" in repr(model)
    assert surfmove.evaluate(model, from_=problems[250:], against=model).problems == 50
    with pytest.warns(UserWarning, match="train|learn"):
        surfmove.evaluate(model, from_=problems[:20])
    with pytest.raises(ValueError, match="whole dataset"):
        surfmove.train(data.split()[0], out=tmp_path / "other.safetensors")
    assert not list(scratch.iterdir())


def test_the_environment_walks_the_instances_of_a_dataset(tmp_path: Path) -> None:
    pytest.importorskip("gymnasium")
    data = surfmove.generate(tmp_path, from_=plant(20), field="cross", seed=4)
    (pairs,) = data.batches(10**4)
    with surfmove.Env(like=data, from_=plant(20), num_envs=20) as env:
        np.testing.assert_array_equal(env.reset(seed=4)[0], pairs["image"][pairs["step"] == 0])
    with surfmove.Env(from_=surfmove.Problems([1, 2], [[1, 1]], [[1], [-1], [2]], maximize=True), num_envs=4) as env:
        assert sorted(env.reset(seed=0)[1]["problem"] % 3) == [0, 0, 2, 2]


def test_sweep_takes_lists(tmp_path: Path) -> None:
    small: dict[str, Any] = {"problems": 60, "epochs": 1, "eval_problems": 20}
    result = surfmove.sweep(tmp_path / "a", dim=3, field="cross", density=[3, 5], hidden=[[4], [4, 4]], **small)
    assert result.cells == result.table.num_rows == 4 and repr(result).splitlines()[1].split()[:3] == [
        "field",
        "density",
        "hidden",
    ]
    assert surfmove.sweep(tmp_path / "b", from_=plant(100), field="cross", density=3, hidden=[4, 4], **small).cells == 1


def test_the_example_learns_and_agrees_with_scipy() -> None:
    printed = example("own_problems.py", 500, most_lines=40)
    cosines = column_of(printed, -2)
    assert cosines["network"] > cosines["untrained"] + 0.2
    assert "Solutions: 100 optimal" in printed and float(printed.split()[-1]) < 1e-9


def test_solve_refuses_an_output_that_it_could_not_read_back(tmp_path: Path) -> None:
    with pytest.raises(ValueError, match=r"must end in \.arrow"):
        surfmove.solve(surfmove.Problems([1.0], bounds=(0, 1)), out=tmp_path / "answers.csv")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("place", [0, 1])
def test_a_side_may_stand_for_no_limit_in_any_instance(place: int) -> None:
    sides = np.ones((3, 1))
    sides[place] = 1e30
    answers = surfmove.solve(surfmove.Problems([1, 1], [[1, 1]], sides, bounds=(0, 2), maximize=True))
    assert answers.objective.tolist() == [4 if i == place else 1 for i in range(3)]


def test_errors_name_keywords(tmp_path: Path) -> None:
    with pytest.raises(surfmove.SurfmoveError, match="`from_` takes the place of `family`, `dim` and `rows`"):
        surfmove.sweep(tmp_path, from_=plant(5), dim=3)


@pytest.mark.parametrize("arrays", [{"from_": plant(5)}, {"field": np.eye(2)}])
def test_arrays_cannot_go_to_slurm(arrays: dict[str, Any], tmp_path: Path) -> None:
    with pytest.raises(ValueError, match="files that the jobs can read"):
        surfmove.sweep(tmp_path, slurm=True, **arrays)
