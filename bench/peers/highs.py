"""Times HiGHS, through SciPy, on the problems that come as JSON on standard input."""
import json
import sys
import time
from typing import Any

import numpy as np
import scipy
from scipy.optimize import linprog
from scipy.sparse import csc_matrix


def arguments(problem: dict[str, Any]) -> dict[str, Any]:
    given = {"c": np.array(problem["Costs"]), "bounds": problem["Bounds"]}
    for key, suffix in (("Below", "ub"), ("Equal", "eq")):
        rows = problem[key]
        if rows["Sides"]:
            shape = (len(rows["Sides"]), len(problem["Costs"]))
            given["A_" + suffix] = csc_matrix((rows["Values"], (rows["Rows"], rows["Columns"])), shape)
            given["b_" + suffix] = np.array(rows["Sides"])
    return given


def main() -> None:
    problems = json.load(sys.stdin)
    prepared = [arguments(p) for p in problems]
    linprog(**prepared[0])  # the first call loads the solver
    times = []
    for method, presolve in (("highs-ipm", True), ("highs-ds", True), ("highs-ds", False)):
        start = time.perf_counter()
        results = [linprog(**a, method=method, options={"presolve": presolve}) for a in prepared]
        times.append((time.perf_counter() - start) / len(problems))
    optima = [p["Sense"] * r.fun + p["Offset"] for p, r in zip(problems, results)]
    json.dump({"Seconds": min(times), "Values": optima, "About": f"HiGHS is that of SciPy {scipy.__version__}."}, sys.stdout)


if __name__ == "__main__":
    main()
