"""Reads the parts of a MATPOWER case that are in service, for dispatch.py."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# MATPOWER's columns, counted from 0.
BUS_NUMBER, BUS_TYPE, LOAD = 0, 1, 2
GEN_BUS, GEN_STATUS, PMAX, PMIN = 0, 7, 8, 9
FROM_BUS, TO_BUS, RESISTANCE, REACTANCE, RATE_A, BRANCH_STATUS = 0, 1, 2, 3, 5, 10
COST_MODEL, COST_TERMS, FIRST_TERM = 0, 3, 4
ISOLATED, PIECEWISE, POLYNOMIAL = 4, 1, 2


@dataclass
class Case:
    base: float
    """The unit of power, in MW."""
    bus: Array
    gen: Array
    branch: Array
    costs: list[Array]
    """A generator's cost is the highest of its lines. Each is a row: a slope by MW, and a value at 0."""


def table(text: str, name: str, columns: int) -> Array:
    """Returns the matrix or the number mpc.NAME."""
    found = re.search(rf"\.{name}\s*=\s*(?:\[([^\]]*)\]|([^;\n]*))", text)
    lines = re.split(r"[;\n]", found[1] or found[2] or "") if found else []
    try:
        rows = [[float(word) for word in line.replace(",", " ").split()] for line in lines if line.strip()]
    except ValueError as error:
        raise ValueError(f"mpc.{name}: {error}") from None
    if not rows or any(len(row) < columns for row in rows):
        raise ValueError(f"mpc.{name} must be a table of at least {columns} columns")
    width = max(map(len, rows))
    return np.array([row + [np.nan] * (width - len(row)) for row in rows])


def cost_lines(row: Array) -> Array:
    """Of a polynomial, which lists its highest power first, only the linear term counts."""
    model, count, terms = row[COST_MODEL], int(row[COST_TERMS]), row[FIRST_TERM:]
    given = np.isfinite(terms).sum()
    if model == POLYNOMIAL and 0 <= count <= given:
        return np.array([[terms[count - 2] if count > 1 else 0, 0]])
    if model == PIECEWISE and 4 <= 2 * count <= given:
        power, cost = terms[: 2 * count].reshape(count, 2).T
        if (np.diff(power) > 0).all():
            slopes = np.diff(cost) / np.diff(power)
            return np.column_stack([slopes, cost[1:] - slopes * power[1:]])
    raise ValueError(f"mpc.gencost: {row.tolist()} is neither a polynomial nor a list of points with rising power")


def read(path: Path) -> Case:
    # Block comments go, then other comments, and then the breaks of continued lines.
    text = re.sub(r"(?ms)^\s*%\{\s*$.*?^\s*%\}\s*$", "", path.read_text(encoding="latin-1"))
    text = re.sub(r"\.\.\..*\n", " ", re.sub(r"[%#].*", "", text))
    if code := re.search(r"\.(bus|gen|branch|gencost)\s*\(.*\)\s*=", text):
        raise ValueError(f"code changes mpc.{code[1]} after its table: write the result with MATPOWER's savecase")
    base = float(table(text, "baseMVA", 1)[0, 0])
    bus, gen = table(text, "bus", LOAD + 1), table(text, "gen", PMIN + 1)
    branch, gencost = table(text, "branch", BRANCH_STATUS + 1), table(text, "gencost", FIRST_TERM)
    if not base > 0 or len(gencost) < len(gen) or len(set(bus[:, BUS_NUMBER])) < len(bus):
        raise ValueError("mpc.baseMVA must be positive, each generator must have a cost, and each bus its own number")
    if unknown := {*gen[:, GEN_BUS], *branch[:, FROM_BUS], *branch[:, TO_BUS]} - set(bus[:, BUS_NUMBER]):
        raise ValueError(f"mpc.bus has no bus {min(unknown):g}")

    bus = bus[bus[:, BUS_TYPE] != ISOLATED]
    running = (gen[:, GEN_STATUS] > 0) & np.isin(gen[:, GEN_BUS], bus[:, BUS_NUMBER])
    gencost = gencost[: len(gen)][running]  # further rows price reactive power
    branch = branch[(branch[:, BRANCH_STATUS] > 0) & np.isin(branch[:, [FROM_BUS, TO_BUS]], bus[:, BUS_NUMBER]).all(axis=1)]
    if not running.any() or not branch[:, [RESISTANCE, REACTANCE]].any(axis=1).all():
        raise ValueError("a generator must be in service, and each line in service must have an impedance")
    costs = [cost_lines(row) for row in gencost]
    if any(row[COST_MODEL] == POLYNOMIAL and row[FIRST_TERM:][: max(int(row[COST_TERMS]) - 2, 0)].any() for row in gencost):
        print(f"{path}: an LP has no quadratic costs, so only their linear terms are kept", file=sys.stderr)
    return Case(base, bus, gen[running], branch, costs)
