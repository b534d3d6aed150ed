"""Reads record batches, each after the surfmove program has checked it on another core."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from io import FileIO
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from surfmove._program import SurfmoveError, running
from surfmove._rows import LAYOUTS, Lists, Rows

# The checks run this far ahead, or twice as far: few enough record batches to still be in the system's cache.
AHEAD = 16
# The schema follows a file's padded magic.
MAGIC_SIZE = 8
SCALARS: dict[str, type[np.generic]] = {
    "problem": np.int64, "step": np.int32, "dim": np.int32, "active": np.int32, "slope": np.float32
}


@dataclass(frozen=True)
class Source:
    """What a reader must know of a dataset."""

    path: Path
    id: str
    shards: tuple[str, ...]
    # The number of record batches in each shard.
    batches: tuple[int, ...]
    # The length of an image, or 0 for facets.
    pixels: int
    most_active: int


def read(source: Source, numbers: Sequence[int]) -> Iterator[Rows]:
    """Yields the record batches of these numbers."""
    with running("check-batches", "--", str(source.path), detached=True) as checker, contextlib.ExitStack() as opened:

        def request(first: int) -> None:
            checker.send(b"".join(b"%d\n" % number for number in numbers[first : first + AHEAD]))

        def reply() -> list[bytes]:
            line = checker.stdout.readline()
            if not line:
                raise checker.failure()
            return line.split()

        request(0)
        if reply() != [source.id.encode()]:
            raise SurfmoveError(f"{source.path} has changed since it was loaded: load it again")
        current, schema = -1, None
        for i in range(len(numbers)):
            if i % AHEAD == 0:
                request(i + AHEAD)
            shard, offset, size = map(int, reply())
            if shard != current:
                opened.close()
                current, file = shard, opened.enter_context(FileIO(source.path / source.shards[shard]))
            if schema is None:
                file.seek(MAGIC_SIZE)
                schema = pa.ipc.read_schema(file)
            message = pa.allocate_buffer(size)  # Arrow's pool reuses pages, where NumPy would get new ones
            file.seek(offset)
            if file.readinto(message) != size:
                raise SurfmoveError(f"{file.name} was cut off while it was open")
            yield _decode(message, schema, source)


def _decode(message: pa.Buffer, schema: pa.Schema, source: Source) -> Rows:
    record = pa.ipc.read_record_batch(message, schema)
    count, start, memory = record.num_rows, message.address, memoryview(message)
    # Every array has a buffer of nulls before its data, and so has the struct. One call gives them all.
    buffers = iter(record.to_struct_array().buffers()[2::2])

    def view(buffer: pa.Buffer | None, dtype: type[np.generic], *shape: int) -> NDArray[Any]:
        """Arrow's own views cannot be written to, and PyTorch warns of such arrays."""
        if buffer is None or 0 in shape:
            return np.empty(shape, dtype)
        place = buffer.address - start
        if 0 <= place < len(memory):
            return np.ndarray(shape, dtype, memory, place)
        return np.require(np.ndarray(shape, dtype, buffer), requirements="W")  # it was compressed

    rows = Rows({}, {})
    for name in schema.names:
        if name in LAYOUTS:
            starts = view(next(buffers), np.int32, count + 1)
            rows.lists[name] = Lists(view(next(buffers), LAYOUTS[name].dtype, int(starts[-1])), starts[:-1])
        elif name in SCALARS:
            rows.arrays[name] = view(next(buffers), SCALARS[name], count)
        else:
            rows.arrays[name] = np.unpackbits(np.frombuffer(next(buffers), np.uint8), count=count, bitorder="little").view(bool)
    if not source.pixels:
        return rows
    rows.arrays["image"] = rows.lists.pop("image").values.reshape(count, source.pixels)
    return Rows(rows.padded(source.most_active, int(rows.arrays["dim"][0])), {})
