"""Trains a network that jumps to the optimum of a power grid's dispatch, and prints what it saves.

    python examples/dispatch.py case118.m --out dispatch

The LP is the DC optimal power flow of a MATPOWER case. Its variables are the generators' outputs and the
buses' voltage angles. Its instances differ in their loads and in the generators' costs.
"""

import argparse
import re
import sys
from pathlib import Path

import numpy as np
from comparison import add_arguments, compare
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import surfmove

Array = NDArray[np.float64]

# MATPOWER's columns, counted from 0.
BUS_NUMBER, BUS_TYPE, LOAD = 0, 1, 2
GEN_BUS, GEN_STATUS, PMAX, PMIN = 0, 7, 8, 9
FROM_BUS, TO_BUS, RESISTANCE, REACTANCE, RATE_A, BRANCH_STATUS = 0, 1, 2, 3, 5, 10
COST_MODEL, COST_TERMS, FIRST_COEFFICIENT = 0, 3, 4
ISOLATED, POLYNOMIAL = 4, 2


def table(case: str, name: str, columns: int) -> Array:
    """Returns the matrix or the number mpc.NAME."""
    found = re.search(rf"\.{name}\s*=\s*(?:\[([^\]]*)\]|([^;\n]*))", case)
    lines = re.split(r"[;\n]", found[1] or found[2] or "") if found else []
    rows = [[float(word) for word in line.replace(",", " ").split()] for line in lines if line.strip()]
    if not rows or any(len(row) != len(rows[0]) or len(row) < columns for row in rows):
        raise ValueError(f"mpc.{name} must be a table of at least {columns} columns")
    return np.array(rows)


def linear_cost(row: Array) -> float:
    """Returns the coefficient of the output. A polynomial lists its highest power first."""
    terms = int(row[COST_TERMS])
    if row[COST_MODEL] != POLYNOMIAL or len(row) < FIRST_COEFFICIENT + terms:
        raise ValueError("mpc.gencost must hold polynomials")
    return float(row[FIRST_COEFFICIENT + terms - 2]) if terms > 1 else 0.0


def dispatch(path: Path, count: int, rng: np.random.Generator) -> surfmove.Problems:
    """Returns so many instances, with power in units of the case's base."""
    case = re.sub(r"%.*", "", path.read_text(encoding="latin-1"))
    base = table(case, "baseMVA", 1)[0, 0]
    bus, gen = table(case, "bus", LOAD + 1), table(case, "gen", PMIN + 1)
    branch = table(case, "branch", BRANCH_STATUS + 1)
    cost = np.array([linear_cost(row) for row in table(case, "gencost", FIRST_COEFFICIENT)[: len(gen)]]) * base
    if len(cost) < len(gen):
        raise ValueError("mpc.gencost must have a row for each generator")
    bus = bus[bus[:, BUS_TYPE] != ISOLATED]
    running = (gen[:, GEN_STATUS] > 0) & np.isin(gen[:, GEN_BUS], bus[:, BUS_NUMBER])
    gen, cost = gen[running], cost[running]
    connected = np.isin(branch[:, [FROM_BUS, TO_BUS]], bus[:, BUS_NUMBER]).all(axis=1)
    branch = branch[(branch[:, BRANCH_STATUS] > 0) & connected]
    place = {number: i for i, number in enumerate(bus[:, BUS_NUMBER])}

    def at(numbers: Array) -> sparse.csr_array:
        """Returns a row for each number, with a 1 at that bus."""
        return sparse.eye_array(len(bus), format="csr")[[place[number] for number in numbers]]

    # A line carries its susceptance times the difference of the angles at its ends.
    ends = at(branch[:, FROM_BUS]) - at(branch[:, TO_BUS])
    r, x = branch[:, RESISTANCE], branch[:, REACTANCE]
    flow = sparse.csr_array(sparse.diags_array(x / (r * r + x * x)) @ ends)
    limited = np.flatnonzero(branch[:, RATE_A] > 0)  # 0 means no limit
    lines = sparse.hstack([sparse.csr_array((len(limited), len(gen))), flow[limited]])
    # One angle of each island is the reference.
    angle = np.full(len(bus), np.inf)
    angle[np.unique(connected_components(ends.T @ ends)[1], return_index=True)[1]] = 0

    loads = bus[:, LOAD] / base * rng.uniform(0.8, 1, (count, 1)) * rng.uniform(0.9, 1.1, (count, len(bus)))
    costs = cost * rng.uniform(0.8, 1.2, (count, len(gen)))
    return surfmove.Problems(
        np.hstack([costs, np.zeros((count, len(bus)))]),
        A_ub=sparse.vstack([lines, -lines]),
        b_ub=np.tile(branch[limited, RATE_A] / base, 2),
        A_eq=sparse.hstack([at(gen[:, GEN_BUS]).T, -ends.T @ flow]),  # at each bus, output − outflow = load
        b_eq=loads,
        bounds=np.vstack([gen[:, [PMIN, PMAX]] / base, np.column_stack([-angle, angle])]),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case", type=Path, help="a MATPOWER case file")
    add_arguments(parser, "dispatch")
    args = parser.parse_args()
    try:
        problems = dispatch(args.case, args.train + args.test, np.random.default_rng(args.seed))
    except (OSError, ValueError) as error:
        sys.exit(f"{args.case}: {error}")
    compare(problems, args)


if __name__ == "__main__":
    main()
