"""Times the Python package, and what it is compared with: `eval` itself, and pyarrow's bare reading."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import safetensors.numpy
from numpy.typing import NDArray
from turns import Reply, Turn, serve

sys.path.insert(0, str(Path(__file__).parents[2] / "python"))
import surfmove  # noqa: E402

# Each task returns its number of items, and values by which the two sides are compared.
Result = tuple[int, list[float]]


def figures(result: dict[str, Any]) -> Result:
    network = result["policies"]["network"]
    return 1, [network["solved"], network["cosine_mean"], network["path_match"], network["steps_ratio"]]


def evaluate(path: str) -> Result:
    weights = safetensors.numpy.load_file(path)
    layers = sum(name.startswith("dense") for name in weights) // 2

    def network(images: NDArray[np.float32]) -> Any:
        x = (np.arctan(images) - weights["input.mean"]) * weights["input.scale"]
        for layer in range(1, layers + 1):
            x = x @ weights[f"dense{layer}.weight"] + weights[f"dense{layer}.bias"]
            x = x * (1 + np.tanh(x / 2)) / 2
        return x @ weights["output.weight"] + weights["output.bias"]

    # eval walks an untrained network too, so this side must have as much to do.
    return figures(surfmove.evaluate(network, like=path, untrained=network, threads=1))


def run_eval(path: str) -> Result:
    command = [os.environ["SURFMOVE_BINARY"], "eval", "--json", "--threads=1", "--model", path]
    return figures(json.loads(subprocess.check_output(command)))


def load(path: str, shuffle: bool = False) -> Result:
    pairs = sum(len(batch["image"]) for batch in surfmove.load(path).batches(256, shuffle=shuffle))
    return pairs, [pairs]


def read_bare(path: str) -> Result:
    """Reads each record batch whole, with no check, and views two of its columns as NumPy arrays."""
    pairs = 0
    for shard in sorted(Path(path).glob("*.arrow")):
        reader = pa.ipc.open_file(str(shard))
        for i in range(reader.num_record_batches):
            batch = reader.get_batch(i)
            for name in "image", "direction":
                batch.column(name).values.to_numpy()
            pairs += batch.num_rows
    return pairs, [pairs]


def read_cut(path: str) -> Result:
    """Also cuts the record batches into arrays of up to 256 rows, as a training loop needs them."""
    pairs = 0
    for shard in sorted(Path(path).glob("*.arrow")):
        reader = pa.ipc.open_file(str(shard))
        for i in range(reader.num_record_batches):
            whole = reader.get_batch(i)
            for first in range(0, whole.num_rows, 256):
                batch = whole.slice(first, 256)
                for column in batch.columns:
                    (column.flatten() if pa.types.is_list(column.type) else column).to_numpy(zero_copy_only=False)
                pairs += batch.num_rows
    return pairs, [pairs]


def memory(path: str) -> Result:
    """Returns megabytes. The program's peak is read while it runs, since rusage would give that of the fork."""
    data, program = surfmove.load(path), 0
    for i, _ in enumerate(data.batches(256, shuffle=True)):
        if i % 100 == 0:
            for child in Path("/proc/thread-self/children").read_text().split():
                program = max(program, int(Path(f"/proc/{child}/status").read_text().split("VmHWM:")[1].split()[0]))
    own = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    return 1, [data.info["bytes"] / 1e6, own * 1024 / 1e6, program * 1024 / 1e6]


TASKS: dict[str, Callable[[str], Result]] = {
    "evaluate": evaluate,
    "eval": run_eval,
    "load": load,
    "shuffle": lambda path: load(path, shuffle=True),
    "pyarrow": read_bare,
    "cut": read_cut,
    "memory": memory,
}


def prepare(request: dict[str, str]) -> Turn:
    os.environ["SURFMOVE_BINARY"] = request["program"]
    task = TASKS[request["task"]]
    if task in (evaluate, run_eval):  # the garbage collector, too, keeps off a second core
        os.environ["GOMAXPROCS"] = "1"
    task(request["path"])  # both sides import some modules only when they first run

    def turn() -> Reply:
        start = time.perf_counter()
        items, values = task(request["path"])
        return Reply((time.perf_counter() - start) / items, values)

    return turn


if __name__ == "__main__":
    serve(prepare)
