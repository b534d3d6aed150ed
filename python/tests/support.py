"""What several test files need."""

import contextlib
import io
import json
import os
import runpy
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from unittest import mock

import pyarrow as pa
import surfmove

ROOT = Path(__file__).parents[2]
BINARY = os.environ.get("SURFMOVE_BINARY", "surfmove")
# For a program that the tests start, and that imports the package.
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT / "python")}


def run(*words: object) -> Any:
    return json.loads(subprocess.run([BINARY, *map(str, words), "--json"], stdout=subprocess.PIPE, check=True).stdout)


def table(folder: Path) -> pa.Table:
    """Reads a dataset with pyarrow alone."""
    return pa.concat_tables(pa.ipc.open_file(path).read_all() for path in sorted(folder.glob("*.arrow")))


def points(batches: Iterable[surfmove.Batch]) -> list[tuple[int, int]]:
    return [point for batch in batches for point in zip(batch["problem"].tolist(), batch["step"].tolist())]


def block(page: str, word: str) -> str:
    """Returns the Python code of a docs page that holds a word."""
    parts = (ROOT / "docs" / page).read_text("utf-8").split("```python\n")[1:]
    return next(code for part in parts if word in (code := part.split("```")[0]))


def numpy_mlp(model: Path) -> surfmove.Network:
    """Returns the guide's NumPy copy of an mlp."""
    names: dict[str, Any] = {}
    exec(block("python.md", "def direction").replace('"model.safetensors"', repr(str(model))), names)
    network: surfmove.Network = names["direction"]
    return network


def is_running(pid: int) -> bool:
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().rsplit(") ", 1)[1][0] != "Z"
    return False


def children() -> list[str]:
    """Lists this thread's child processes. It is empty on systems other than Linux."""
    path = Path("/proc/thread-self/children")
    return path.read_text().split() if path.exists() else []


def example(name: str, *words: object, most_lines: int) -> str:
    """Runs a script of the folder examples, and returns what it prints."""
    path = ROOT / "examples" / name
    assert len(path.read_text("utf-8").splitlines()) < most_lines
    # In this process, which may have imported PyTorch already.
    script = mock.patch.multiple(sys, argv=[str(path), *map(str, words)], path=[str(path.parent), *sys.path])
    with script, contextlib.redirect_stdout(io.StringIO()) as printed:
        runpy.run_path(str(path), run_name="__main__")
    return printed.getvalue()


def column_of(printed: str, place: int) -> dict[str, float]:
    """Reads a printed evaluation: the word in one place of each policy's line."""
    lines = [line.split() for line in printed.splitlines() if "% to " in line]
    return {words[0]: float(words[place].rstrip("%")) for words in lines}
