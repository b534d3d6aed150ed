"""The near end of `surfmove env`. The package internal/rollout/env says what the two exchange."""

import contextlib
import json
import os
import struct
import weakref
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surfmove._files import From, as_files
from surfmove._program import Option, flags, running
from surfmove._rows import Batch

SEED, RESET, DIRECTIONS, SCORES = b"E", b"R", b"D", b"S"


def _end(stack: contextlib.ExitStack, owner: int) -> None:
    if os.getpid() == owner:  # a forked copy must leave the program to its parent
        stack.close()


class Walks:
    """One running program. It ends with `close`, with a failure, or when this object or Python does."""

    def __init__(self, count: int, problems: From | None, options: Mapping[str, Option]) -> None:
        self._count, self._owner, stack = count, os.getpid(), contextlib.ExitStack()
        self.close = weakref.finalize(self, _end, stack, self._owner)
        try:
            # The program has read the files by its first line, so a Python that is killed leaves none behind.
            with as_files("from_", problems, options.get("vary")) as files:
                words = flags({**options, **files.options, "from": files.paths or None, "num_envs": count})
                self._process = stack.enter_context(running("env", *words, detached=True))
                line = self._process.stdout.readline()
            if not line:
                raise self._process.failure()
            self._process.pass_on_warnings()
        except BaseException:
            self.close()
            raise
        self.header: dict[str, Any] = json.loads(line)
        self._process.widen_pipes(self.header["size"])
        self.shapes = {array["name"]: tuple(array["shape"]) for array in self.header["arrays"]}
        self._arrays = [(a["name"], (count, *a["shape"]), np.dtype(a["type"]), a["offset"]) for a in self.header["arrays"]]

    def reset(self, chosen: NDArray[np.bool_], seed: int | None = None) -> Batch:
        """Gives new problems to the chosen walks: the next ones, or the first ones of a seed."""
        return self.ask((b"" if seed is None else SEED + struct.pack("=Q", seed)) + RESET, chosen)

    def ask(self, request: bytes, values: NDArray[Any]) -> Batch:
        """Returns arrays that no later call touches."""
        if os.getpid() != self._owner:
            raise RuntimeError("this environment belongs to the process that made it: make one in each worker")
        reply = np.empty(self.header["size"], np.uint8)
        try:
            self._process.send(request + values.tobytes())
            if self._process.stdout.readinto(reply) != len(reply):  # type: ignore[attr-defined]
                raise self._process.failure()
        except BaseException:
            self.close()  # after Ctrl-C, the rest of this reply would pass for the next
            raise
        return {name: np.ndarray(shape, dtype, reply, offset) for name, shape, dtype, offset in self._arrays}
