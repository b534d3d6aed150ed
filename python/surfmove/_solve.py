"""Solves many problems in one run of the program."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from surfmove._files import From, as_files
from surfmove._problems import Problems
from surfmove._program import WIDEST_PIPE, Option, flags, running
from surfmove._results import Shown, Table

# solve ends with this code if a problem has no verdict. Its status says so too.
NO_VERDICT = 3
SHOWN_ROWS = 5


@dataclass(frozen=True, repr=False, eq=False)
class Solutions(Shown):
    """Arrays with a row for each problem. A value that does not exist, as for an infeasible problem, is NaN.

    Where files differ in size, `x`, `duals` and `reduced_costs` are arrays of arrays.
    """

    status: NDArray[np.str_]
    """A proved "optimal", "infeasible" or "unbounded", or else the reason why there is no verdict."""
    objective: NDArray[np.float64]
    x: NDArray[Any]
    duals: NDArray[Any]
    """The objective's rate of change with each row's side: those of `A_ub`, and then those of `A_eq`."""
    reduced_costs: NDArray[Any]
    steps: NDArray[np.int64]
    name: NDArray[np.str_] | None = None
    """The path of each problem that was given as a file."""

    def __len__(self) -> int:
        return len(self.status)

    def _shown(self) -> tuple[str, Table]:
        counts = ", ".join(f"{count:,} {status}" for status, count in Counter(self.status.tolist()).most_common())
        table = [["problem", "status", "objective", "x"]]
        for i in range(min(len(self), SHOWN_ROWS)):
            x = np.array2string(self.x[i], precision=4, threshold=6, suppress_small=True)
            table += [[str(i if self.name is None else self.name[i]), str(self.status[i]), f"{self.objective[i]:.8g}", x]]
        return f"Solutions: {counts}", table + [["..."] * 4] * (len(self) > SHOWN_ROWS)


def _view(buffer: pa.Buffer, dtype: type[np.generic], count: int) -> NDArray[Any]:
    """Arrow's to_numpy would import pandas, which takes longer than 10,000 small problems do."""
    return np.frombuffer(buffer, dtype, count)


def _array(column: pa.ChunkedArray) -> NDArray[Any]:
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        dtype = np.int64 if pa.types.is_int64(column.type) else np.float64
        return np.concatenate([_view(chunk.buffers()[1], dtype, len(chunk)) for chunk in column.chunks])
    offsets = [_view(chunk.buffers()[1], np.int32, len(chunk) + 1) for chunk in column.chunks]
    lengths = np.concatenate([np.diff(part) for part in offsets])
    kind = np.uint8 if pa.types.is_string(column.type) else np.float64
    values = np.concatenate([_view(chunk.buffers()[-1], kind, part[-1]) for chunk, part in zip(column.chunks, offsets)])
    if pa.types.is_string(column.type):
        first = column[0].as_py()
        alike = (lengths == lengths[0]).all() and values.tobytes() == first.encode() * len(lengths)
        return np.full(len(lengths), first) if alike else np.array(column.to_pylist())
    if (lengths == lengths[0]).all():
        return values.reshape(len(lengths), lengths[0])
    return np.fromiter(np.split(values, np.cumsum(lengths[:-1])), object)


def solve(problems: From, **options: Option) -> Solutions:
    """Runs `surfmove solve` on `Problems` or on LP files. The options are its flags, such as `model="builtin:facet"`.

    Raises:
        SurfmoveError: `solve` refused its arguments or failed. A problem without an optimum is no failure.
        ValueError: `out` names no Arrow file.
    """
    out = options.get("out")
    if out is not None and not str(out).endswith(".arrow"):
        raise ValueError(f"out={out}: the answers are read back from it, so its name must end in .arrow")
    with as_files("problems", problems, options.get("vary")) as files:
        words = flags(options | files.options)
        with running("solve", "--pipe" if out is None else "--json", *words, "--", *files.paths) as process:
            process.widen_pipes(WIDEST_PIPE)
            data = process.output(NO_VERDICT) if out is None else Path(process.result(NO_VERDICT)["out"]).read_bytes()
    table = pa.ipc.open_file(pa.py_buffer(data)).read_all()
    wanted = Solutions.__dataclass_fields__.keys() - ({"name"} if isinstance(problems, Problems) else set())
    return Solutions(**{name: _array(table[name]) for name in wanted & set(table.column_names)})
