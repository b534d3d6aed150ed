"""The network's side of `--command`."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from surfmove._program import Process
from surfmove._words import counted

Network = Callable[[Any], Any]
"""Maps images (batch × values) to directions (batch × n), or a list of k × n normals to a list of k scores each."""

Images = NDArray[np.float32] | list[NDArray[np.float32]]


def numbers(answer: Any, subject: str = "the network returned") -> NDArray[np.float64]:
    if hasattr(answer, "detach"):  # a PyTorch tensor, on any device and of any precision
        answer = answer.detach().cpu().double().numpy()
    try:
        return np.asarray(answer).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError) as error:
        raise TypeError(f"{subject} {type(answer).__name__}, which is no array of real numbers") from error


def _directions(answer: Any, dims: NDArray[np.int32]) -> NDArray[np.float64]:
    values, wanted = numbers(answer), (len(dims), int(dims[0]))
    if values.shape != wanted:
        raise ValueError(f"the network returned the shape {values.shape}, and its directions must have the shape {wanted}")
    if not np.isfinite(values).all():
        raise ValueError("the network returned a direction with NaN or infinity in it")
    return values.ravel()


def _directions_by_dim(
    network: Network, pixels: NDArray[np.float32], lengths: NDArray[np.int32], dims: NDArray[np.int32]
) -> NDArray[np.float64]:
    """Calls the network once for each dimension, since only the images of one make an array."""
    if (dims == dims[0]).all():
        return _directions(network(pixels.reshape(len(dims), -1)), dims)
    values = np.empty(dims.sum())
    for dim in np.unique(dims):
        chosen = dims == dim
        images = pixels[np.repeat(chosen, lengths)].reshape(chosen.sum(), -1)
        values[np.repeat(chosen, dims)] = _directions(network(images), dims[chosen])
    return values


def _scores(answer: Any, counts: NDArray[np.int32]) -> NDArray[np.float64]:
    rule = f"it must give {counted(len(counts), 'array')}, each with a score for every row of its image"
    if getattr(answer, "dtype", object) != np.dtype(object):  # one padded array
        padded = numbers(answer)
        if padded.shape != (len(counts), counts.max()):
            raise ValueError(f"the network returned the shape {padded.shape}: {rule}, or one of {len(counts)} × {counts.max()}")
        values: NDArray[np.float64] = padded[np.arange(counts.max()) < counts[:, None]]
    else:
        if not hasattr(answer, "__iter__"):
            raise TypeError(f"the network returned {type(answer).__name__}: {rule}")
        parts = [numbers(part) for part in answer]
        if len(parts) != len(counts):
            raise ValueError(f"the network returned {counted(len(parts), 'array')}: {rule}")
        for part, count in zip(parts, counts.tolist()):
            if part.shape != (count,):
                raise ValueError(f"the network returned the shape {part.shape} for an image of {counted(count, 'row')}: {rule}")
        values = np.concatenate(parts)
    if np.isnan(values).any():
        raise ValueError("the network returned a score that is NaN")
    return values


def _for_arrays(network: Network | None) -> contextlib.AbstractContextManager[Network | None]:
    if network is None or not sys.modules.get("torch"):
        return contextlib.nullcontext(network)
    from surfmove._torch import for_arrays

    return for_arrays(network)


def _answer(network: Network, batch: pa.RecordBatch, column: str) -> pa.RecordBatch:
    lists, dims = batch.column("image"), batch.column("dim").to_numpy()
    pixels = lists.values.to_numpy().copy()  # the network may write to it
    if column == "scores":
        ends = lists.offsets.to_numpy()
        counts = np.diff(ends) // dims
        images = [pixels[a:b].reshape(-1, n) for a, b, n in zip(ends.tolist(), ends[1:].tolist(), dims.tolist())]
        values = _scores(network(images), counts)
    else:
        counts, values = dims, _directions_by_dim(network, pixels, np.diff(lists.offsets.to_numpy()), dims)
    offsets = np.zeros(len(counts) + 1, np.int32)
    np.cumsum(counts, out=offsets[1:])
    buffers = pa.Array.from_buffers
    flat = buffers(pa.float64(), len(values), [None, pa.py_buffer(values)])
    answers = buffers(pa.list_(pa.float64()), len(counts), [None, pa.py_buffer(offsets)], children=[flat])
    return pa.RecordBatch.from_arrays([answers], [column])


def _answer_all(
    batches: Iterator[pa.RecordBatch], send: Callable[[bytes], object], networks: Mapping[str, Network], untrained: Network | None
) -> None:
    """Sends an Arrow stream with an answer for each batch of questions. The network of `--command` has an empty name."""
    with contextlib.ExitStack() as stack:
        calls = {name: stack.enter_context(_for_arrays(network)) for name, network in networks.items()}
        untrained_call = stack.enter_context(_for_arrays(untrained))
        column = ""
        for batch in batches:
            if not column:
                column = batch.schema.metadata[b"surfmove.answer"].decode()
                send(pa.schema([(column, pa.list_(pa.float64()))]).serialize())
            name = batch.column("network")[0].as_py() if "network" in batch.schema.names else ""
            call = untrained_call if batch.column("untrained")[0].as_py() else calls[name]
            if call is None:
                raise ValueError("eval was given --untrained, and serve no untrained network")
            send(_answer(call, batch, column).serialize())


def _questions(process: Process) -> Iterator[pa.RecordBatch]:
    """An error of the network's own does not pass through here, so one that does is the program's."""
    try:
        yield from pa.ipc.open_stream(process.stdout)
    except (pa.ArrowException, OSError):
        raise process.failure() from None


def respond(process: Process, networks: Mapping[str, Network], untrained: Network | None = None) -> None:
    """Answers a command that asks its caller, if there is a network to ask."""
    if networks:
        _answer_all(_questions(process), process.send, networks, untrained)


def serve(network: Network, *, untrained: Network | None = None) -> None:
    """Answers the `--command` of `surfmove eval` or `gen` over standard input and output, until it has no more questions.

    From the call on, whatever the program prints goes to standard error.
    """
    with os.fdopen(os.dup(1), "wb") as out:
        os.dup2(2, 1)

        def send(data: bytes) -> None:
            out.write(data)
            out.flush()

        _answer_all(iter(pa.ipc.open_stream(sys.stdin.buffer)), send, {"": network}, untrained)
