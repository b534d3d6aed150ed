"""Trains the program's own networks, one or a grid of them."""

import os
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import pyarrow as pa

from surfmove._dataset import Dataset
from surfmove._files import From, as_files
from surfmove._points import PointsFlag, are_points
from surfmove._problems import Problems
from surfmove._program import Option, StrPath, expanded, flags, listed, running
from surfmove._results import Model, Record, Shown, Table

# A printed sweep has those of these columns in which its cells differ.
SETTINGS = "dim", "field", "density", "radius", "floor", "looks", "planes", "arch", "hidden", "layers", "seed"


def _joined(name: str, values: Option) -> str:
    """Spells one value or several as the command does: with commas."""
    return ",".join(flags({name: value})[0].partition("=")[2] for value in listed(name, values))


def _folder(data: StrPath | Dataset) -> StrPath:
    if not isinstance(data, Dataset):
        return data
    if data.problems < data.info["problems"]:
        raise ValueError("train takes a whole dataset, and not one side of a split: it holds out problems by itself")
    return data.path


def train(
    data: StrPath | Dataset | Iterable[StrPath | Dataset],
    *,
    out: StrPath,
    instances: Problems | StrPath | None = None,
    **options: Option,
) -> Model:
    """Runs `surfmove train` on one dataset or several, and returns the model.

    The options are train's flags: `arch="mlp", hidden=[256, 256], epochs=20, from_="old.safetensors", force=True`.
    With `fresh=True`, `instances` gives the `Problems` that the dataset was made from.

    Raises:
        SurfmoveError: `train` refused its arguments or failed.
    """
    words = [word for each in listed("data", data) for word in flags({"data": _folder(each)})]
    options |= {name: _joined(name, options[name]) for name in ("hidden", "channels") if options.get(name) is not None}
    options["out"] = Path(expanded(out)).absolute()  # the working folder may change
    with as_files("instances", instances) as files:
        if files.paths:
            options |= files.options or {"lp" if isinstance(instances, Problems) else "instances": files.paths[0]}
        with running("train", "--json", *words, *flags(options)) as process:
            return Model(process.result())


class Sweep(Shown, Record):
    """What `surfmove sweep --json` prints."""

    @property
    def table(self) -> pa.Table:
        """All of results.csv. `to_pandas()` makes a data frame of it."""
        from pyarrow import csv  # slow to import

        return csv.read_csv(self["results"])

    def _shown(self) -> tuple[str, Table]:
        if "results" not in self or not os.path.exists(self["results"]):
            return dict.__repr__(self), []
        columns: Mapping[str, list[Any]] = self.table.to_pydict()
        names = [name for name in SETTINGS if name == "field" or len(set(columns.get(name, []))) > 1] + ["solved", "best_control"]
        table = [[*names, "its solved"]]
        for i, best in enumerate(columns["best_control"]):
            cells = [columns[name][i] for name in names] + [columns[f"solved_{best}"][i] if best else None]
            table += [[_cell(name, cell) for name, cell in zip(table[0], cells)]]
        return f"A sweep, with its plots in {self.get('report')}", table


def _cell(name: str, value: object) -> str:
    return "" if value is None else f"{value:.1%}" if name.endswith("solved") else str(value)


def _grid(name: str, option: Option) -> list[str]:
    """Spells the values that one of a sweep's flags takes."""
    if option is None or isinstance(option, Mapping) or name == "field" and are_points(option):
        return flags({name: option})
    values = listed(name, option)
    if name == "hidden":
        values = [_joined(name, widths) for widths in ([values] if all(isinstance(v, Real) for v in values) else values)]
    elif name not in ("field", "beside") and len(values) > 1:
        values = [_joined(name, values)]
    return [word for value in values for word in flags({name: value})]


def sweep(out: StrPath, *, from_: From | None = None, **options: Option) -> Sweep:
    """Runs `surfmove sweep`, which generates, trains and evaluates over a grid. Called again, it does only what is missing.

    The options are sweep's flags, with a list for several values: `dim=[3, 4], field=["cross", "star"], density=[3, 5]`.
    `hidden=[64, 64]` is one network, and `hidden=[[64], [64, 64]]` is two.

    Raises:
        SurfmoveError: `sweep` refused its arguments or failed.
        ValueError: Arrays are to go to Slurm.
    """
    words = [word for name, option in options.items() for word in _grid(name, option)]
    has_arrays = isinstance(from_, Problems) or any(isinstance(word, PointsFlag) for word in words)
    if has_arrays and (options.get("slurm") or options.get("slurm_print")):
        raise ValueError("arrays last only as long as this call: for Slurm, give files that the jobs can read")
    with as_files("from_", from_, options.get("vary")) as files:
        own: dict[str, Option] = {"out": Path(expanded(out)).absolute(), "from": files.paths or None, **files.options}
        with running("sweep", "--json", *words, *flags(own)) as process:
            return Sweep(process.result())
