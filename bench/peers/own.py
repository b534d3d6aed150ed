"""Times what serves a researcher's own loop and own problems: `surfmove.Env`, and `surfmove.solve` beside highspy."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import NDArray
from turns import Reply, Turn, serve

sys.path.insert(0, str(Path(__file__).parents[2] / "python"))
import surfmove  # noqa: E402

DIM, WALKS, STEPS = 10, 1024, 1000
INSTANCES, ROWS = 10_000, 40


def environment(noise: float) -> Reply:
    """Every step gives each walk an image and its label, which is a pair. The value is the mean return of a walk."""
    errors = np.random.default_rng(0).normal(0, noise, (16, WALKS, DIM))
    with surfmove.Env(dim=DIM, field="cross", density=5, num_envs=WALKS, threads=1) as env:
        total, start = 0.0, time.perf_counter()
        _, info = env.reset(seed=0)
        for i in range(STEPS):
            _, reward, _, _, info = env.step(info["direction"] + errors[i % len(errors)])
            total += reward.sum()
        seconds = time.perf_counter() - start
    return Reply(seconds / (WALKS * (STEPS + 1)), [total / (info["problem"].max() + 1)])


def instances() -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
    """Returns costs, one dense matrix, and sides. Each number varies by a factor in 1 ± 0.2."""
    rng = np.random.default_rng(0)
    costs, sides = rng.normal(size=DIM) * rng.uniform(0.8, 1.2, (INSTANCES, DIM)), rng.uniform(0.8, 1.2, (INSTANCES, ROWS))
    rows = rng.normal(size=(ROWS, DIM))
    return costs, rows / np.linalg.norm(rows, axis=1, keepdims=True), sides


def solve() -> Reply:
    """Counts the writing of the arrays, the program's start, the proofs and the reading of the answers."""
    costs, rows, sides = instances()
    start = time.perf_counter()
    answers = surfmove.solve(surfmove.Problems(costs, A_ub=rows, b_ub=sides, bounds=(-10, 10)), threads=1)
    return Reply((time.perf_counter() - start) / INSTANCES, answers.objective.tolist())


def highs(warm: bool) -> Reply:
    """Keeps one model and changes its numbers. A warm loop goes on from the last basis."""
    costs, rows, sides = instances()
    solver, optima = highspy.Highs(), []
    for option, value in ("output_flag", False), ("threads", 1), ("presolve", "off"), ("solver", "simplex"):
        solver.setOptionValue(option, value)
    variables, constraints, below = np.arange(DIM, dtype=np.int32), np.arange(ROWS, dtype=np.int32), np.full(ROWS, -np.inf)
    solver.addVars(DIM, np.full(DIM, -10.0), np.full(DIM, 10.0))
    solver.addRows(ROWS, below, sides[0], rows.size, constraints * np.int32(DIM), np.tile(variables, ROWS), rows.ravel())
    start = time.perf_counter()
    for cost, side in zip(costs, sides):
        solver.changeColsCost(DIM, variables, cost)
        solver.changeRowsBounds(ROWS, constraints, below, side)  # type: ignore[attr-defined]
        if not warm:
            solver.clearSolver()
        solver.run()
        solver.getSolution()
        optima.append(solver.getObjectiveValue())
    return Reply((time.perf_counter() - start) / INSTANCES, optima)


TASKS: dict[str, Callable[[], Reply]] = {
    "exact": lambda: environment(0),
    "noisy": lambda: environment(0.1),
    "solve": solve,
    "warm": lambda: highs(warm=True),
    "cold": lambda: highs(warm=False),
}


def prepare(request: dict[str, str]) -> Turn:
    os.environ.update(SURFMOVE_BINARY=request["program"], GOMAXPROCS="1")
    task = TASKS[request["task"]]
    task()  # both sides import some modules only when they first run
    return task


if __name__ == "__main__":
    serve(prepare)
