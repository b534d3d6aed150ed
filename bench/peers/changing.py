"""Times DAQP and HiGHS on instances of one LP, each going on from its last answer.

Each tries the LP as it was written and with its equalities removed, and the faster form counts. What a form needs
of an instance is worked out before the clock starts.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import daqp
import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from turns import Reply, Turn, serve

Array = NDArray[np.float64]

# DAQP's marks of an equality, and its infinity.
EQUALITY, FAR = 5, 1e30
# A form that is so many times as slow as the best gets no further turn.
HOPELESS = 2


@dataclass
class Form:
    """Minimise offset + cost·x within limits on x and then on a·x. All but a have a row for each instance."""

    a: Array
    offset: Array
    cost: Array
    lower: Array
    upper: Array


def read(request: dict[str, Any]) -> Form:
    rows, columns = request["Rows"], request["Columns"]
    values = np.fromfile(request["Path"], dtype="<f8")
    numbers = values[rows * columns :].reshape(-1, 1 + columns + 2 * (columns + rows))
    offset, cost, lower, upper = np.split(numbers, [1, 1 + columns, 1 + 2 * columns + rows], axis=1)
    return Form(values[: rows * columns].reshape(rows, columns), offset[:, 0], cost, lower, upper)


def condensed(f: Form) -> Form:
    """Solves the equalities for as many variables as they can. The others keep their bounds as bounds."""
    n = f.a.shape[1]
    every = np.vstack([np.eye(n), f.a])
    equal = (f.lower == f.upper).all(axis=0)
    if not equal.any():
        return f
    # Free variables go first, since a solved one with bounds leaves a dense row behind.
    bounded = (np.isfinite(f.lower[:, :n]) | np.isfinite(f.upper[:, :n])).any(axis=0)
    order = linalg.qr(every[equal] * np.where(bounded, 1e-6, 1), mode="r", pivoting=True)[1]
    rank = np.linalg.matrix_rank(every[equal])
    solved, kept = order[:rank], np.sort(order[rank:])
    inverse = np.linalg.pinv(every[equal][:, solved])
    basis, origin = np.eye(n)[:, kept], np.zeros_like(f.cost)
    basis[solved], origin[:, solved] = -inverse @ every[equal][:, kept], f.lower[:, equal] @ inverse.T
    limited = (np.isfinite(f.lower) | np.isfinite(f.upper)).any(axis=0) & ~equal
    limited[kept] = False
    a = every @ basis
    a[abs(a) < 1e-11] = 0
    limits, shift = np.concatenate([kept, np.flatnonzero(limited & a.any(axis=1))]), origin @ every.T
    lower, upper = (f.lower - shift)[:, limits], (f.upper - shift)[:, limits]
    return Form(a[limits[len(kept) :]], f.offset + (f.cost * origin).sum(axis=1), f.cost @ basis, lower, upper)


def varies(numbers: Array) -> NDArray[np.bool_]:
    return np.asarray((numbers != numbers[0]).any(axis=0))


# A Solver takes an instance's number. It returns its seconds, those that the library itself reports, and the optimum.
Solver = Callable[[int], tuple[float, float, float]]


def with_daqp(f: Form) -> Solver:
    n, model = f.a.shape[1], daqp.Model()
    cost, lower, upper = (np.ascontiguousarray(v.clip(-FAR, FAR)) for v in (f.cost, f.lower, f.upper))
    sense = np.where((f.lower == f.upper).all(axis=0), EQUALITY, 0).astype(np.int32)
    model.setup(np.zeros((n, n)), cost[0], np.ascontiguousarray(f.a), upper[0], lower[0], sense)
    changing = {"f": cost} if varies(cost).any() else {}
    if varies(lower).any() or varies(upper).any():
        changing |= {"bupper": upper, "blower": lower}

    def solve(i: int) -> tuple[float, float, float]:
        numbers = {name: values[i] for name, values in changing.items()}
        start = time.perf_counter()
        model.update(**numbers)
        x, _, flag, info = model.solve()
        seconds = time.perf_counter() - start
        return seconds, info["solve_time"], f.offset[i] + cost[i] @ x if flag > 0 else np.nan

    return solve


def with_highs(f: Form) -> Solver:
    n, highs, lp, a = f.a.shape[1], highspy.Highs(), highspy.HighsLp(), sparse.csr_array(f.a)
    lp.num_row_, lp.num_col_, lp.col_cost_ = len(f.a), n, f.cost[0]
    lp.col_lower_, lp.row_lower_ = f.lower[0, :n], f.lower[0, n:]
    lp.col_upper_, lp.row_upper_ = f.upper[0, :n], f.upper[0, n:]
    matrix = lp.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = a.indptr, a.indices, a.data
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("presolve", "off")
    highs.passModel(lp)
    moving = varies(f.lower) | varies(f.upper)
    priced, columns, rows = (np.flatnonzero(v).astype(np.int32) for v in (varies(f.cost), moving[:n], moving[n:]))
    change_sides = highs.changeRowsBounds  # type: ignore[attr-defined]  # its stubs lack it

    def solve(i: int) -> tuple[float, float, float]:
        changes: list[tuple[Callable[..., object], tuple[object, ...]]] = [
            (highs.changeColsCost, (len(priced), priced, f.cost[i, priced])),
            (highs.changeColsBounds, (len(columns), columns, f.lower[i, columns], f.upper[i, columns])),
            (change_sides, (len(rows), rows, f.lower[i, n + rows], f.upper[i, n + rows])),
        ]
        before, start = highs.getRunTime(), time.perf_counter()
        for change, arguments in changes:
            if arguments[0]:
                change(*arguments)
        highs.run()
        seconds = time.perf_counter() - start
        found = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return seconds, highs.getRunTime() - before, f.offset[i] + highs.getObjectiveValue() if found else np.nan

    return solve


def python_seconds(make: Callable[[Form], Solver], like: Form) -> float:
    """Times the calls that a form needs on an LP of one variable and one row, outside the library's own clock."""
    count, n = len(like.cost), like.a.shape[1]
    wobble = np.linspace(1, 1.1, count)
    moving = varies(like.lower) | varies(like.upper)
    cost = -(wobble ** varies(like.cost).any())[:, None]
    upper = np.column_stack([2 * wobble ** moving[:n].any(), wobble ** moving[n:].any()])
    solve = make(Form(np.ones((1, 1)), np.zeros(count), cost, -upper, upper))
    return float(np.median([seconds - inside for seconds, inside, _ in map(solve, range(count))]))


def prepare(request: dict[str, Any]) -> Turn:
    written, name = read(request), request["Peer"]
    make, package = (with_daqp, "daqp") if name == "DAQP" else (with_highs, "highspy")
    forms = {"as written": written}
    if (reduced := condensed(written)) is not written:
        forms["without equalities"] = reduced
    ours = np.array(request["Optima"], dtype=float)  # NaN where there is none

    def turn() -> Reply:
        runs = []
        for form, numbers in forms.items():
            solve = make(numbers)
            solve(len(ours) - 1)
            seconds, _, optima = np.array([solve(i) for i in range(len(ours))]).T
            same = np.isclose(optima, ours, rtol=request["Tolerance"], atol=request["Tolerance"], equal_nan=True)
            runs.append((float(np.median(seconds)), form, int(same.sum())))
        # A form on which the peer often fails does not suit it, however fast it is.
        most = max(run[2] for run in runs)
        median, best, agreed = min(run for run in runs if run[2] >= 0.99 * most)
        for seconds_of_form, form, _ in runs:
            if form != best and seconds_of_form > HOPELESS * median:
                del forms[form]
        python = python_seconds(make, forms[best])
        return Reply(median, [agreed], [python], library=best, about=f"{name} is version {version(package)}.")

    return turn


if __name__ == "__main__":
    serve(prepare)
