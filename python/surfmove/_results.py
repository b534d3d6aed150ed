"""What the commands return: dicts whose keys are attributes too, and that print as tables."""

import html
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from surfmove._words import counted

Table = Sequence[Sequence[str]]
"""Rows of cells. The first one holds the headings."""


class Record(dict[str, Any]):
    """A JSON object: `result.policies.network.solved` is `result["policies"]["network"]["solved"]`."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"there is no field {name!r}, but there are: {', '.join(self)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Shown:
    """Prints as a title above a table, in a terminal and in a notebook."""

    def _shown(self) -> tuple[str, Table]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, table = self._shown()
        widths = [max(map(len, column)) for column in zip(*table)]
        return "\n".join([title, *("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)])

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        title, table = self._shown()
        tags = ["th", *["td"] * len(table)]
        rows = ("".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) for tag, row in zip(tags, table))
        return f"<p>{html.escape(title)}</p><table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


class Evaluation(Shown, Record):
    """What `surfmove eval --json` prints."""

    def _shown(self) -> tuple[str, Table]:
        if "best_control" not in self:  # the steps of one problem
            return dict.__repr__(self), []
        if "pays_back_after" in self:
            return self._starts()
        policies, best = self["policies"], self["best_control"]
        table = [["policy", "solved", "95% interval", "mean cosine", "steps / exact"]]
        for name in sorted(policies, key=lambda name: (name != "network", -policies[name]["solved"])):
            figures = policies[name]
            interval = "{:.1%} to {:.1%}".format(*figures["solved_ci"])
            table += [
                [name, f"{figures['solved']:.1%}", interval, f"{figures['cosine_mean']:.4f}", f"{figures['steps_ratio']:.2f}"]
            ]
        control = f" The best control that sees no more than the network is {best}." if best else ""
        return f"Walks on {counted(self['problems'], 'problem')}.{control}", table

    def _starts(self) -> tuple[str, Table]:
        """Shows the evaluation of a model that jumps."""
        table = [["start", "steps", "median µs", "p99 µs", "max µs", "optimal"]]
        for name, start in sorted(self["policies"].items(), key=lambda item: (item[0] != "network", item[1]["micros_median"])):
            figures = [f"{start[key]:.1f}" for key in ("steps_mean", "micros_median", "micros_p99", "micros_max")]
            table += [[name, *figures, str(start["statuses"].get("optimal", 0))]]
        solves = self["pays_back_after"]
        pays = "never pays for itself" if solves is None else f"pays for itself after about {float(f'{solves:.2g}'):,.0f} solves"
        speed = f"{self['speedup']:.2f} times as fast as {self['best_control']}, the best of cold, last and usual"
        medians = {name: start["micros_median"] for name, start in self["policies"].items()}
        faster = [name for name in ("nearest", "untrained") if name in medians and medians[name] < medians["network"]]
        speed += "".join(f". The start {name} is faster than the network" for name in faster)
        return f"On {counted(self['problems'], 'instance')} the network is {speed}.\nIts training {pays}.", table


class Model(Shown, Record):
    """What `surfmove train --json` prints. It stands for the model's file wherever a path is wanted."""

    @property
    def path(self) -> Path:
        return Path(self["model"])

    def __fspath__(self) -> str:
        return str(self["model"])

    def _shown(self) -> tuple[str, Table]:
        values = self["arch"], self["field"]["kind"], self["training"]["epochs"], f"{self['validation_cosine']:.4f}"
        return f"The model {self.path}", [["architecture", "field", "epochs", "validation cosine"], list(map(str, values))]
