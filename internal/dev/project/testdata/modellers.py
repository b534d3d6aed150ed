"""Has PuLP, Pyomo, HiGHS and GLPK write seeded LPs as LP and MPS files into a folder.

Its optima.json lists the optimum that each writer's solver finds for the model in memory.
"""

import json
import math
import random
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np
import pulp
import pyomo.environ as pyo

Interval = tuple[float, float]


@dataclass
class Model:
    maximize: bool
    constant: float
    costs: list[float]
    bounds: list[Interval]
    integer: list[bool]
    rows: list[dict[int, float]]
    sides: list[Interval]


def draw(seed: int) -> Model:
    """Returns a model that is feasible at a known point, and bounded since a range holds each variable."""
    rng = random.Random(seed)
    n = rng.randint(2, 30)
    point = [float(rng.randint(-6, 6)) for _ in range(n)]

    def around(value: float) -> Interval:
        lower, upper = value - rng.randint(1, 9), value + rng.randint(1, 9)
        return rng.choice([(lower, upper), (lower, math.inf), (-math.inf, upper)] * 3 + [(value, value)])

    def coefficient() -> float:
        return rng.choice([-1, 1]) * rng.choice([1, 1, 2, 7, 0.125, 2.5, 2**-10, 1500])

    bounds = [rng.choice([around(x), around(x), (-math.inf, math.inf), (min(x, 0), math.inf)]) for x in point]
    rows = [{j: coefficient() for j in rng.sample(range(n), rng.randint(1, n))} for _ in range(rng.randint(1, n))]
    sides = [around(sum(a * point[j] for j, a in row.items())) for row in rows]
    rows += [{j: 1.0} for j in range(n)]
    sides += [(-20.0, 30.0)] * n
    costs = [coefficient() * (j == 0 or rng.random() < 0.8) for j in range(n)]
    integer = [seed % 3 == 0 and math.isfinite(upper - lower) for lower, upper in bounds]
    return Model(seed % 2 == 0, rng.choice([0, -12.5, 40]), costs, bounds, integer, rows, sides)


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def with_pulp(m: Model, stem: str) -> float:
    problem = pulp.LpProblem("model", pulp.LpMaximize if m.maximize else pulp.LpMinimize)
    names = ["end", "gen", "bin"] + [f"ship_('a b',{j})" for j in range(len(m.costs))]
    x = [
        problem.add_variable(name, finite(lower), finite(upper), "Integer" if integer else "Continuous")
        for name, (lower, upper), integer in zip(names, m.bounds, m.integer)
    ]
    problem += pulp.lpSum(c * v for c, v in zip(m.costs, x))  # PuLP's files drop a constant
    for row, (lower, upper) in zip(m.rows, m.sides):
        total = pulp.lpSum(a * x[j] for j, a in row.items())
        if lower == upper:
            problem += total == lower
        if -math.inf < lower < upper:
            problem += total >= lower
        if lower < upper < math.inf:
            problem += total <= upper
    problem.writeLP(stem + ".lp")
    problem.writeMPS(stem + ".mps")
    problem.solve(pulp.HiGHS(msg=False, mip=False))
    return float(pulp.value(problem.objective))


def with_pyomo(m: Model, stem: str) -> float:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(m.costs)),
        bounds=lambda _, j: tuple(map(finite, m.bounds[j])),
        domain=lambda _, j: pyo.Integers if m.integer[j] else pyo.Reals,
    )
    total = m.constant + sum(c * model.x[j] for j, c in enumerate(m.costs))
    model.objective = pyo.Objective(expr=total, sense=pyo.maximize if m.maximize else pyo.minimize)
    model.rows = pyo.ConstraintList()
    for row, (lower, upper) in zip(m.rows, m.sides):
        model.rows.add((finite(lower), sum(a * model.x[j] for j, a in row.items()), finite(upper)))
    for extension in (".lp", ".mps"):
        model.write(stem + extension, io_options={"symbolic_solver_labels": True})
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    pyo.SolverFactory("highs").solve(model)
    return float(pyo.value(model.objective))


def with_highs(m: Model, stem: str) -> float:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("solve_relaxation", True)
    for j, (lower, upper) in enumerate(m.bounds):
        solver.addVar(lower, upper)
        solver.changeColCost(j, m.costs[j])
        if m.integer[j]:
            solver.changeColIntegrality(j, highspy.HighsVarType.kInteger)
    for row, (lower, upper) in zip([*m.rows, {}], [*m.sides, (-1.0, math.inf)]):
        solver.addRow(lower, upper, len(row), np.array(list(row), np.int32), np.array(list(row.values()), np.float64))
    solver.changeObjectiveOffset(m.constant)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize if m.maximize else highspy.ObjSense.kMinimize)
    for extension in (".lp", ".mps"):
        solver.writeModel(stem + extension)
    solver.run()
    return float(solver.getObjectiveValue())


def with_glpk(m: Model, stem: str) -> float:
    def total(terms: dict[int, float]) -> str:
        return " + ".join(f"({a}) * x{j}['a b']" for j, a in terms.items())

    lines = []
    for j, (lower, upper) in enumerate(m.bounds):
        limits = [f"{relation} {v}" for relation, v in ((">=", lower), ("<=", upper)) if math.isfinite(v)]
        lines.append(f"var x{j}{{{{'a b'}}}} {' '.join(limits)} {'integer' * m.integer[j]};")
    lines.append(f"{'maximize' if m.maximize else 'minimize'} z: {total(dict(enumerate(m.costs)))} + ({m.constant});")
    for i, (row, (lower, upper)) in enumerate(zip(m.rows, m.sides)):
        if math.isfinite(upper - lower):
            lines.append(f"s.t. r{i}: {lower} <= {total(row)} <= {upper};")
        else:
            lines.append(f"s.t. r{i}: {total(row)} {f'>= {lower}' if math.isfinite(lower) else f'<= {upper}'};")
    Path(stem + ".mod").write_text("\n".join([*lines, "end;\n"]))
    files = ["--math", stem + ".mod", "--wlp", stem + ".lp", "--wfreemps", stem + ".mps", "--write", stem + ".sol"]
    subprocess.run(["glpsol", "--nomip", "--xcheck", *files], check=True, capture_output=True)
    summary = next(line for line in Path(stem + ".sol").read_text().splitlines() if line.startswith("s "))
    return float(summary.split()[-1])


def main() -> None:
    writers: dict[str, Callable[[Model, str], float]] = {
        "pulp": with_pulp,
        "pyomo": with_pyomo,
        "highs": with_highs,
        "glpk": with_glpk,
    }
    results = []
    for seed in range(int(sys.argv[2])):
        model = draw(seed)
        for name, write in writers.items():
            stem = str(Path(sys.argv[1], f"{name}-{seed}"))
            facts = {"Writer": name, "Stem": stem, "Maximize": model.maximize, "Constant": model.constant}
            results.append(facts | {"Optimum": write(model, stem)})
    Path(sys.argv[1], "optima.json").write_text(json.dumps(results))


if __name__ == "__main__":
    main()
