"""Finds and runs the surfmove program."""

import contextlib
import csv
import functools
import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

from numpy.typing import ArrayLike

from surfmove._points import are_points, points_flag
from surfmove._results import Record

StrPath = str | os.PathLike[str]
Scalar = str | int | float | os.PathLike[str]
Option = Scalar | Iterable[Scalar] | ArrayLike | None

NAME = "surfmove.exe" if os.name == "nt" else "surfmove"
# Seconds that the program gets to tidy its files away when it is stopped. A detached one has little to tidy.
GRACE, SHORT_GRACE = 5, 0.5
# The bytes that a pipe holds on Linux, and the most that we ask for.
USUAL_PIPE, WIDEST_PIPE = 1 << 16, 1 << 19
# These flags take a list. Any other would keep only its last value.
REPEATED = {"against", "columns", "controls", "family", "from"}
# For these, no value means no more than is there anyway.
MAY_BE_EMPTY = {"against", "columns", "controls"}

# These take the points of a field too.
FIELDS = {"field", "model-field"}


class SurfmoveError(RuntimeError):
    """The surfmove program failed. The message is its own."""


@functools.cache
def _installed() -> str:
    """Returns the program that came with this package, whose environment may not be on the PATH."""
    from importlib import metadata  # slow to import, and often not needed

    site = Path(__file__).parent.parent
    # An editable install keeps its record elsewhere, and a bare copy of the package has none.
    package = next(iter(metadata.distributions(name="surfmove", path=[str(site), *sys.path])), None)
    places, size = [site / "bin" / NAME], ""  # where pip's --target puts it
    if package:
        for row in csv.reader((package.read_text("RECORD") or "").splitlines()):
            if row and Path(row[0]).name == NAME:
                places.append(Path(str(package.locate_file(row[0]))))
                size = row[-1]
    places += [Path(found)] if (found := shutil.which(NAME)) else []
    # With --target, the recorded path leads out of the target, to whatever lies there. The recorded size tells ours.
    for path in places:
        if path.is_file() and size in ("", str(path.stat().st_size)):
            return str(path.resolve())
    raise SurfmoveError("this package's surfmove program is missing: install the package with pip, or name it in SURFMOVE_BINARY")


def expanded(path: StrPath) -> str:
    """Expands a leading ~, as the shell does for the command."""
    return os.path.expanduser(path)


def _spelled(name: str, value: object) -> str:
    if name == "dim" and isinstance(value, range) and value and value.step == 1:
        return f"{value[0]}-{value[-1]}"
    if isinstance(value, str | os.PathLike):
        if value == "":  # the command would take some flags for not given
            raise ValueError(f"{name} is empty: give it a value, or leave it out")
        return expanded(value)  # no flag's value but a path begins with ~
    if isinstance(value, float) and value.is_integer():  # such as 1e5
        return str(int(value))
    if name == "vary" and isinstance(value, Mapping):
        return ",".join(f"{kind}={share}" for kind, share in value.items())
    if callable(value) or isinstance(value, Iterable):
        hint = ", or a range such as range(3, 11)" if name == "dim" else ""
        raise TypeError(f"{name} takes a number, a string or a path{hint}, and not this {type(value).__name__}")
    return str(value)


def listed(name: str, values: object) -> list[Any]:
    """Returns one value or several as a list. An empty one, as of a pattern without a match, must not mean the default."""
    items = list(values) if isinstance(values, Iterable) and not isinstance(values, str | os.PathLike) else [values]
    if not items and name not in MAY_BE_EMPTY:
        raise ValueError(f"{name} is empty: give it at least one value, or leave it out")
    return items


def flags(options: Mapping[str, Option]) -> list[str]:
    """Spells keyword arguments as flags. A trailing underscore, as in from_, is dropped."""
    words = []
    for key, option in options.items():
        if option is None:
            continue
        name = key.rstrip("_").replace("_", "-")
        for value in listed(key, option) if name in REPEATED else [option]:
            words.append(
                points_flag(name, value) if name in FIELDS and are_points(value) else f"--{name}={_spelled(name, value)}"
            )
    return words


def _caller_level() -> int:
    """Returns the stack level of the user's own line, for a warning."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level


class Process:
    """One running command."""

    def __init__(self, words: list[str], stderr: IO[bytes], detached: bool) -> None:
        program = expanded(os.environ.get("SURFMOVE_BINARY", "")) or _installed()
        self._detached = detached
        self._child = subprocess.Popen(
            [program, *words],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            start_new_session=detached,
            env=os.environ | {"SURFMOVE_KEYWORDS": "1"},  # its messages then name our arguments, and not its flags
        )
        assert self._child.stdin and self._child.stdout
        self.stdin, self.stdout, self._stderr = self._child.stdin, self._child.stdout, stderr

    def widen_pipes(self, size: int) -> None:
        """Makes room for so many bytes, where the system allows it. That spares the two programs many turns."""
        if sys.platform == "linux" and size > USUAL_PIPE:
            import fcntl

            for pipe in self.stdin, self.stdout:
                with contextlib.suppress(OSError):
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, min(size, WIDEST_PIPE))

    def send(self, data: bytes) -> None:
        """Writes to its input. If it has ended, the next read shows that."""
        with contextlib.suppress(OSError):
            self.stdin.write(data)
            self.stdin.flush()

    def failure(self) -> SurfmoveError:
        """Returns the error of a command that has stopped writing."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(GRACE)
        lines = [line for line in self._messages() if not line.startswith("Run 'surfmove")]
        return SurfmoveError("\n".join(lines) or f"surfmove ended with the code {self._child.returncode}")

    def output(self, allowed: int = 0) -> bytes:
        """Waits for the command to end with 0 or the allowed code, passes on its warnings, and returns what it prints."""
        data = self.stdout.read()
        if self._child.wait() not in (0, allowed):
            raise self.failure()
        self.pass_on_warnings()
        return data

    def result(self, allowed: int = 0) -> Record:
        """Is `output` for a command that prints JSON."""
        result: Record = json.loads(self.output(allowed), object_hook=Record)
        return result

    def pass_on_warnings(self) -> None:
        for line in self._messages():
            if line.startswith("warning: "):
                warnings.warn(line.removeprefix("warning: "), stacklevel=_caller_level())

    def _messages(self) -> list[str]:
        self._stderr.seek(0)
        return self._stderr.read().decode(errors="replace").splitlines()

    def stop(self) -> None:
        if self._detached:  # it ends with its input, and on Windows only then removes its temporary table
            for pipe in self.stdout, self.stdin:
                with contextlib.suppress(OSError):
                    pipe.raw.close()  # type: ignore[attr-defined]  # a flush could block
        else:
            self._child.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(SHORT_GRACE if self._detached else GRACE)
        self._child.kill()
        self._child.wait()
        self._child.args = []  # a flag among them may keep a file of points
        for pipe in self.stdin, self.stdout:
            with contextlib.suppress(OSError):
                pipe.close()


@contextlib.contextmanager
def running(*words: str, detached: bool = False) -> Iterator[Process]:
    """Runs a command, which never outlives the block.

    A detached one does not get the terminal's Ctrl-C, which a notebook survives.
    """
    with tempfile.TemporaryFile() as stderr:
        process = Process(list(words), stderr, detached)
        try:
            yield process
        finally:
            process.stop()
