"""Linear programs in the arrays of SciPy's `linprog`."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from surfmove._protocol import numbers
from surfmove._words import counted

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Matrix:
    """The entries that are not zero. One that was given sparse is never made dense."""

    shape: tuple[int, ...]
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    values: Floats


def _finite(name: str, value: object, *axes: int) -> Floats:
    array = numbers(value, f"{name} is")
    if array.ndim not in axes:
        raise ValueError(f"{name} has the shape {array.shape}: it must have {axes[0]} axes, or one more in front for instances")
    if not np.isfinite(array).all():
        place = tuple(np.argwhere(~np.isfinite(array))[0].tolist())
        raise ValueError(f"{name}{list(place)} is {array[place]}, and must be finite")
    return array


def _entries(name: str, matrix: Any) -> Matrix:
    if not hasattr(matrix, "tocoo"):
        dense = _finite(name, matrix, 2)
        rows, columns = np.nonzero(dense)
        return Matrix(dense.shape, rows, columns, dense[rows, columns])
    sparse = matrix.tocoo(copy=True)
    sparse.sum_duplicates()
    return Matrix(sparse.shape, sparse.row.astype(np.intp), sparse.col.astype(np.intp), _finite(f"{name}.data", sparse.data, 1))


def _matrices(name: str, value: Any, n: int) -> list[Matrix]:
    """Returns one matrix for all instances, or one for each."""
    if value is None:
        value = np.empty((0, n))
    if hasattr(value, "tocoo"):
        given = [value] if value.ndim == 2 else [value.tocoo()[i] for i in range(value.shape[0])]
    elif isinstance(value, Sequence) and any(hasattr(item, "tocoo") for item in value):
        given = list(value)
    else:
        dense = _finite(name, value, 2, 3)
        given = [dense] if dense.ndim == 2 else list(dense)
    matrices = [_entries(name, matrix) for matrix in given]
    for matrix in matrices:
        if matrix.shape != (matrices[0].shape[0], n):
            raise ValueError(f"{name} has the shape {matrix.shape}, and must have the shape {matrices[0].shape[0], n}")
    return matrices


def _sides(name: str, value: ArrayLike | None, matrices: list[Matrix]) -> Floats:
    sides = np.empty((1, 0)) if value is None else np.atleast_2d(_finite(name, value, 1, 2, 0))
    if matrices and sides.shape[1] != matrices[0].shape[0]:
        values, rows = counted(sides.shape[1], "value"), counted(matrices[0].shape[0], "row")
        raise ValueError(f"{name} has {values} for an instance, and A{name[1:]} has {rows}")
    return sides


def _bounds(bounds: Any, n: int) -> tuple[Floats, Floats]:
    if hasattr(bounds, "lb"):  # scipy.optimize.Bounds
        bounds = np.stack(np.broadcast_arrays(bounds.lb, bounds.ub), axis=-1)
    rule = f"bounds must be one pair (lower, upper), a pair for each variable, or an array of instances × {n} × 2"
    try:
        pairs = np.array((0, None) if bounds is None else bounds, np.float64, ndmin=3)  # None becomes NaN
        pairs = np.broadcast_to(pairs, (len(pairs), n, pairs.shape[-1]))
        lower, upper = np.moveaxis(pairs, 2, 0)
    except (TypeError, ValueError) as error:
        raise ValueError(rule) from error
    if (lower == np.inf).any() or (upper == -np.inf).any():
        raise ValueError("no lower bound may be +inf, and no upper bound -inf")
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def _same(a: Matrix, b: Matrix) -> bool:
    return all(map(np.array_equal, (a.rows, a.columns, a.values), (b.rows, b.columns, b.values)))


class Problems:
    """Instances of: minimise c·x subject to A_ub x ≤ b_ub, A_eq x = b_eq and the bounds.

    The arguments are those of `scipy.optimize.linprog`, and are copied. Each array may have a leading axis of instances, and
    a matrix may be sparse, or a list of sparse ones. Instances that share their matrices are by far the cheapest.

    An index, a slice, a list of indices or a mask gives a subset, as in `problems[:-1000]`.
    """

    def __init__(
        self,
        c: ArrayLike,
        A_ub: Any = None,
        b_ub: ArrayLike | None = None,
        A_eq: Any = None,
        b_eq: ArrayLike | None = None,
        bounds: Any = (0, None),
        *,
        maximize: bool = False,
    ) -> None:
        costs = np.atleast_2d(_finite("c", c, 1, 2))
        self.variables, self.maximize = costs.shape[1], bool(maximize)
        if not self.variables:
            raise ValueError("c is empty")
        ub, eq = _matrices("A_ub", A_ub, self.variables), _matrices("A_eq", A_eq, self.variables)
        lower, upper = _bounds(bounds, self.variables)
        # Each has a row for every instance, or one for all.
        self._numbers = {"c": costs, "b_ub": _sides("b_ub", b_ub, ub), "b_eq": _sides("b_eq", b_eq, eq)}
        lengths = {name: len(part) for name, part in self._numbers.items()}
        lengths |= {"A_ub": len(ub), "A_eq": len(eq), "bounds": len(lower)}
        lengths = {name: length for name, length in lengths.items() if length != 1}
        if len(set(lengths.values())) > 1 or 0 in lengths.values():
            counts = ", ".join(f"{name} has {length}" for name, length in lengths.items())
            raise ValueError(f"the arrays must have one number of instances, above 0: {counts}")
        self._numbers |= {"lower": lower, "upper": upper}
        self._matrices = [part[:1] if all(_same(part[0], other) for other in part[1:]) else part for part in (ub, eq)]
        self._chosen = np.arange(max(lengths.values(), default=1))

    def __len__(self) -> int:
        return len(self._chosen)

    def __getitem__(self, index: int | slice | Sequence[int] | NDArray[Any]) -> "Problems":
        subset = copy.copy(self)
        subset._chosen = np.atleast_1d(self._chosen[index])
        if subset._chosen.ndim > 1:
            raise IndexError("problems have one axis")
        return subset

    def __repr__(self) -> str:
        ub, eq = (part[0].shape[0] for part in self._matrices)
        rows = f"{counted(ub, 'inequality', 'inequalities')}, {counted(eq, 'equality', 'equalities')}"
        shape = f"{counted(self.variables, 'variable')}, {rows}"
        return f"<surfmove.Problems: {len(self):,} to {'maximise' if self.maximize else 'minimise'}, {shape}>"
