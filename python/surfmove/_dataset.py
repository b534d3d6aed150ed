"""Opens, generates and splits datasets."""

import contextlib
import functools
import json
import operator
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surfmove._batches import Batches
from surfmove._files import From, as_files
from surfmove._program import Option, StrPath, SurfmoveError, expanded, flags, running
from surfmove._protocol import Network, respond
from surfmove._record import digest
from surfmove._shards import Source
from surfmove._words import counted

# gen says this of a folder that another process has claimed.
BUSY = "another run is writing it"
# The seconds between tries at such a folder double up to the longest.
FIRST_PAUSE, LONGEST_PAUSE = 0.1, 5


@dataclass(frozen=True)
class _Part:
    """The problems from first to end whose file is among the chosen. Problem i walks file i modulo their number."""

    first: int
    end: int
    chosen: tuple[bool, ...]

    def __call__(self, problems: NDArray[np.int64]) -> NDArray[np.bool_]:
        keep: NDArray[np.bool_] = (self.first <= problems) & (problems < self.end)
        return keep if all(self.chosen) else keep & np.array(self.chosen)[problems % len(self.chosen)]

    def count(self, file: int) -> int:
        files = len(self.chosen)
        return len(range(self.first + (file - self.first) % files, self.end, files)) if self.chosen[file] else 0


@dataclass(frozen=True, repr=False)
class Dataset:
    """A dataset on disk, or one side of its split. It holds no rows and no open file. `load` makes it."""

    path: Path
    info: dict[str, Any]
    """What `surfmove inspect --json` prints for the whole dataset: `field`, `pixels`, `points`, `channels`, `pairs` and more."""
    _shards: list[dict[str, Any]]
    _part: _Part

    def __repr__(self) -> str:
        return f"<surfmove.Dataset {self.path}: {counted(self.problems, 'problem')}, {self.info['field']['kind']}>"

    @property
    def problems(self) -> int:
        """The number of problems on this side of the split."""
        return sum(map(self._part.count, range(len(self._part.chosen))))

    @functools.cached_property
    def points(self) -> NDArray[np.float64]:
        """The field's points in the order of an image, each a row of n − 1 coordinates in the frame. `facets` has none."""
        if not self.info["points"]:
            return np.empty((0, 0))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "points.npy")
            with running("inspect", "--json", f"--points={path}", "--", str(self.path)) as process:
                if process.result()["id"] != self.info["id"]:
                    raise SurfmoveError(f"{self.path} has changed since it was loaded: load it again")
            points: NDArray[np.float64] = np.load(path)
        points.flags.writeable = False
        return points

    def split(self, validation: float = 0.1) -> tuple["Dataset", "Dataset"]:
        """Returns the training and the validation problems. The latter are the last ones, about this share of all.

        The points of one walk are alike, and so are the walks of one LP file. So a dataset of several files is split by file.
        """
        if not 0 < validation < 1:
            raise ValueError(f"the share for validation is {validation}, and must be between 0 and 1")
        part, digests = self._part, [file["digest"] for file in self.info.get("files", [])]
        walked = list(dict.fromkeys(digest for i, digest in enumerate(digests) if part.count(i)))
        count = len(walked) if len(walked) > 1 else self.problems
        if count < 2:
            raise ValueError(f"{self.path} has one problem, which cannot be split")
        held = min(max(round(validation * count), 1), count - 1)
        if len(walked) > 1:
            sides = [replace(part, chosen=tuple(d in side for d in digests)) for side in (walked[:-held], walked[-held:])]
        else:
            cut = part.end - round(held * (part.end - part.first) / count)
            sides = [replace(part, end=cut), replace(part, first=cut)]
        return replace(self, _part=sides[0]), replace(self, _part=sides[1])

    def batches(
        self,
        size: int,
        *,
        shuffle: bool = False,
        seed: int | None = None,
        skip_optimal: bool = False,
        drop_last: bool = False,
        distributed: bool = True,
    ) -> Batches:
        """Returns an iterable of batches, which streams the rows and checks each against its checksum first.

        It is also a dataset for PyTorch's `DataLoader(batches, batch_size=None, num_workers=4)`, whose workers share the rows.

        Args:
            size: The rows in a batch. The last one of a pass may have fewer, or under `torch.distributed` the last two.
            shuffle: Gives each pass another order.
            seed: Makes those orders the same in every run.
            skip_optimal: Leaves out the optima, whose direction is zero.
            drop_last: Leaves out a batch that has fewer rows.
            distributed: Under `torch.distributed`, gives each rank its own rows, and all ranks equally many batches.

        Raises:
            SurfmoveError: While iterating, if a shard is damaged.
        """
        if operator.index(size) < 1:
            raise ValueError(f"a batch of {size} rows is not possible")
        info, part = self.info, self._part
        if skip_optimal and info["field"]["kind"] == "whole":
            raise ValueError("every pair of the field whole is an optimum, so skip_optimal would leave none")
        files, counts = zip(*((shard["file"], shard["batches"]) for shard in self._shards))
        each = info["shard_problems"]
        records = range(sum(counts[: part.first // each]), sum(counts[: (part.end - 1) // each + 1]))
        source = Source(self.path, info["id"], files, counts, info["pixels"], len(info["pairs_by_active"]) - 1)
        keeps = part if self.problems < info["problems"] else None
        low, high = info["generator"]["min_dim"], info["generator"]["max_dim"]
        settings = source, records, keeps, low if low == high else None, size, shuffle, seed, skip_optimal, drop_last, distributed
        if not sys.modules.get("torch"):
            return Batches(*settings)
        from surfmove._torch import TorchBatches

        batches = TorchBatches(*settings)
        with contextlib.suppress(SurfmoveError):  # the pass raises it
            len(batches)  # forked workers inherit the counts, where each would count again in every epoch
        return batches


def load(path: StrPath) -> Dataset:
    """Opens the dataset in a folder.

    Raises:
        SurfmoveError: It is missing, unfinished or damaged.
    """
    folder = Path(expanded(path)).absolute()  # the working folder may change
    with running("inspect", "--json", "--", str(folder)) as process:
        info = process.result()
    if info.get("kind") != "dataset":
        raise NotADirectoryError(f"{path} is a file, and a dataset is a folder")
    manifest = json.loads((folder / "manifest.json").read_text("utf-8-sig"))
    return Dataset(folder, info, manifest["shards"], _Part(0, info["problems"], (True,) * len(info.get("files", [None]))))


def generate(out: StrPath, *, from_: From | None = None, model: Network | StrPath | None = None, **options: Option) -> Dataset:
    """Runs `surfmove gen`, and returns the dataset. One that is already there is kept, and an unfinished one is resumed.

    If another process is writing the folder, this waits for it. So every rank of a distributed run may call it.

    The options are gen's flags: `family="sphere", dim=4, field="cube", density=5, problems=100_000, from_=["a.mps"]`.
    `field` may also be an array with a row of n − 1 coordinates for each point.
    `from_` may also be `Problems`, and `model` a network as `evaluate` takes it, whose walks are then the ones labelled.

    Raises:
        SurfmoveError: `gen` refused its arguments or failed.
    """
    if others := options.keys() & {"mps", "shard", "slurm", "slurm_print"}:
        raise TypeError(f"generate returns a whole dataset, so it takes no {min(others)}: use the surfmove command for that")
    networks = {"": model} if callable(model) else {}
    # The network runs in this process, where a debugger may hold it and Ctrl-C can stop it: so there is no timeout.
    asked: dict[str, Option] = {"command": "-", "command_digest": digest(model), "timeout": 0}
    guide = asked if callable(model) else {"model": model}
    with as_files("from_", from_, options.get("vary")) as files:
        words, pause = flags(guide | options | files.options | {"from": files.paths or None, "out": out}), FIRST_PAUSE
        while True:
            try:
                with running("gen", "--json", *words) as process:
                    respond(process, networks)
                    process.result()
                return load(out)
            except SurfmoveError as error:
                if BUSY not in str(error):
                    raise
            time.sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE)
