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
from surfmove._rows import Lists, Rows, padded, prefixes

SCALARS: dict[str, type[np.generic]] = {
    "problem": np.int64,
    "step": np.int32,
    "dim": np.int32,
    "active": np.int32,
    "slope": np.float32,
}
# The checks run this far ahead, or twice as far: few enough record batches to still be in the system's cache.
AHEAD = 16
# The schema follows a file's padded magic.
MAGIC_SIZE = 8


@dataclass(frozen=True)
class Source:
    """What a reader must know of a dataset."""

    path: Path
    id: str
    shards: tuple[str, ...]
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
            message = np.empty(size, np.uint8)
            file.seek(offset)
            if file.readinto(message.data) != size:
                raise SurfmoveError(f"{file.name} was cut off while it was open")
            yield _decode(message, schema, source)


def _decode(message: NDArray[np.uint8], schema: pa.Schema, source: Source) -> Rows:
    whole = pa.py_buffer(message)
    record = pa.ipc.read_record_batch(whole, schema)
    count = record.num_rows

    def view(buffer: pa.Buffer | None, dtype: type[np.generic], length: int) -> NDArray[Any]:
        """Arrow's own views cannot be written to, and PyTorch warns of such arrays."""
        if buffer is None or length == 0:
            return np.empty(0, dtype)
        place = buffer.address - whole.address
        if 0 <= place < len(message):
            return np.frombuffer(message, dtype, length, place)
        return np.require(np.frombuffer(buffer, dtype, length), requirements="W")

    arrays = {name: view(record.column(name).buffers()[1], dtype, count) for name, dtype in SCALARS.items()}
    bits = np.frombuffer(record.column("optimal").buffers()[1], np.uint8)
    arrays["optimal"] = np.unpackbits(bits, count=count, bitorder="little").view(bool)
    lists = {}
    for name in "image", "direction", "multipliers":
        _, offsets, _, values = record.column(name).buffers()
        starts = view(offsets, np.int32, count + 1)
        flat = view(values, np.float32, int(starts[-1]))
        if not source.pixels:
            lists[name] = Lists(flat, starts[:-1].astype(np.int64))
        elif name == "multipliers":
            arrays["mask"] = prefixes(arrays["active"], source.most_active)
            arrays[name] = padded(flat, arrays["mask"])
        else:
            arrays[name] = flat.reshape(count, source.pixels if name == "image" else int(arrays["dim"][0]))
    return Rows(arrays, lists)
