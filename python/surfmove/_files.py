"""Hands problems to the program: as one MPS file with a table of instances or, if their matrices differ, as a file each."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from surfmove._problems import Floats, Matrix, Problems
from surfmove._program import StrPath, expanded, listed

From = Problems | StrPath | Iterable[StrPath]
"""Problems in arrays, or LP files, folders of them, patterns and `@list` files."""

# The table's columns for each kind of number, but for the place at their end.
PREFIXES = {"c": "cost:x", "lower": "lower:x", "upper": "upper:x", "b_ub": "upper_side:ub", "b_eq": "rhs:eq"}
BATCH_VALUES = 1 << 16


@dataclass(frozen=True)
class Files:
    paths: list[str]
    instances: str | None = None

    @property
    def options(self) -> dict[str, str]:
        """Is empty without a table, so that it leaves a caller's own `instances` alone."""
        return {"instances": self.instances} if self.instances else {}


def _mps(numbers: dict[str, Floats], matrices: Iterable[Matrix], maximize: bool) -> Iterator[str]:
    """Yields the lines of one problem. Python prints the shortest decimal that reads back as the same number."""
    sides = {f"{kind}{i}": side for kind in ("ub", "eq") for i, side in enumerate(numbers[f"b_{kind}"].tolist())}
    yield f"NAME problems\nOBJSENSE\n {'MAX' if maximize else 'MIN'}\nROWS\n N objective"
    yield from (f" {'L' if row.startswith('ub') else 'E'} {row}" for row in sides)
    columns = [[f" x{j} objective {cost!r}"] for j, cost in enumerate(numbers["c"].tolist())]
    for kind, matrix in zip(("ub", "eq"), matrices):
        for i, j, value in zip(matrix.rows.tolist(), matrix.columns.tolist(), matrix.values.tolist()):
            columns[j].append(f" x{j} {kind}{i} {value!r}")
    yield "COLUMNS"
    yield from map("\n".join, columns)
    yield "RHS"
    yield from (f" rhs {row} {side!r}" for row, side in sides.items())
    yield "BOUNDS"
    for j, (lower, upper) in enumerate(zip(numbers["lower"].tolist(), numbers["upper"].tolist())):
        yield f" MI bound x{j}" if lower == -np.inf else f" LO bound x{j} {lower!r}"
        yield f" PL bound x{j}" if upper == np.inf else f" UP bound x{j} {upper!r}"
    yield "ENDATA\n"


def _write_instance(problems: Problems, i: int, path: Path) -> None:
    numbers = {name: part[i % len(part)] for name, part in problems._numbers.items()}
    path.write_text("\n".join(_mps(numbers, (part[i % len(part)] for part in problems._matrices), problems.maximize)))


def _write_base(problems: Problems, path: Path) -> None:
    """Writes the same file for every subset. It fixes a variable, which removes a dimension, only if all instances do."""
    numbers = {name: part[0] for name, part in problems._numbers.items()}
    lower, upper = problems._numbers["lower"], problems._numbers["upper"]
    widened = (numbers["lower"] >= numbers["upper"]) & (lower != upper).any(axis=0)
    numbers["lower"] = np.where(widened, lower.min(axis=0), numbers["lower"])
    numbers["upper"] = np.where(widened, upper.max(axis=0), numbers["upper"])
    path.write_text("\n".join(_mps(numbers, (part[0] for part in problems._matrices), problems.maximize)))


def _write_table(problems: Problems, path: Path) -> None:
    varying = {name: np.flatnonzero((part != part[0]).any(axis=0)) for name, part in problems._numbers.items()}
    varying = {name: places for name, places in varying.items() if len(places)} or {"c": np.zeros(1, np.intp)}
    schema = pa.schema([(f"{PREFIXES[name]}{j}", pa.float64()) for name, places in varying.items() for j in places])
    size = max(BATCH_VALUES // len(schema), 1)
    with pa.OSFile(str(path), "wb") as file, pa.ipc.new_file(file, schema) as writer:
        for first in range(0, len(problems), size):
            chosen, arrays = problems._chosen[first : first + size], []
            for name, places in varying.items():
                values = np.ascontiguousarray(problems._numbers[name].take(chosen, axis=0, mode="clip").T)
                # pa.array would import pandas, which takes longer than all the rest.
                arrays += [pa.Array.from_buffers(pa.float64(), len(chosen), [None, pa.py_buffer(values[j])]) for j in places]
            writer.write_batch(pa.RecordBatch.from_arrays(arrays, schema=schema))


@contextlib.contextmanager
def as_files(name: str, problems: From | None, vary: object = None) -> Iterator[Files]:
    """Gives what the program is to read, given the caller's option `vary`. Files that it writes last as long as the block."""
    if not isinstance(problems, Problems):
        yield Files([] if problems is None else [expanded(path) for path in listed(name, problems)])
        return
    if not len(problems):
        raise ValueError(f"{name} is empty: it must hold at least one problem")
    if vary is not None and len(problems) > 1:
        raise ValueError(f"vary draws instances of one LP, and {name} has {len(problems):,}: choose one, as in problems[0]")
    with tempfile.TemporaryDirectory(prefix="surfmove-") as temporary:
        base, table = Path(temporary, "problems.mps"), Path(temporary, "instances.arrow")
        if vary is not None:
            _write_instance(problems, int(problems._chosen[0]), base)
            yield Files([str(base)])
        elif all(len(part) == 1 for part in problems._matrices):
            _write_base(problems, base)
            _write_table(problems, table)
            yield Files([str(base)], str(table))
        else:
            for place, i in enumerate(problems._chosen.tolist()):
                _write_instance(problems, i, Path(temporary, f"problem-{place:08}.mps"))
            yield Files([temporary])
