"""Puts a Python callable into the walk."""

from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa

from surfmove._dataset import Dataset
from surfmove._program import Option, Process, StrPath, expanded, flags, listed, running
from surfmove._protocol import Network, answer_all
from surfmove._record import digest


def _questions(process: Process) -> Iterator[pa.RecordBatch]:
    """An error of the network's own does not pass through here, so one that does is eval's."""
    try:
        yield from pa.ipc.open_stream(process.stdout)
    except (pa.ArrowException, OSError):
        raise process.failure() from None


def evaluate(
    network: Network,
    *,
    like: StrPath | Dataset,
    problems: int | None = None,
    seed: int | None = None,
    untrained: Network | None = None,
    files: StrPath | Iterable[StrPath] | None = None,
    **options: Option,
) -> dict[str, Any]:
    """Walks fresh problems with a network and with the controls, and returns what `surfmove eval --json` prints.

    Args:
        network: Maps a float32 array of images (batch × values) to directions (batch × n) in the frame. For `facets`, or a
            mosaic with `scores=True`, it maps a list of k × n arrays of unit normals to a list of k scores each. A PyTorch
            module gets tensors, in evaluation mode, and `model_digest` identifies its weights. It is called on this thread, and
            its exceptions pass through.
        like: A dataset or a model file, which gives the field and the family of problems.
        problems: How many to walk, 2,000 by default. They come from a stream that no dataset is drawn from.
        seed: The seed of that stream.
        untrained: The same network before training, which is walked as the control "untrained".
        files: LP files to walk in place of random problems.
        options: Further flags of `eval`, such as `decode="raw"`, `fista=500` or `report="eval.html"`.

    Raises:
        ValueError: The network answered with NaN or the wrong shape, or `files` is empty.
        SurfmoveError: `eval` refused its arguments or failed.
    """
    if not callable(network) or not (untrained is None or callable(untrained)):
        raise TypeError("a network must be callable")
    own: dict[str, Option] = {
        "command": "-",
        "command_digest": digest(network),
        "like": like.path if isinstance(like, Dataset) else like,
        "problems": problems,
        "seed": seed,
        "untrained": untrained is not None,
        "json": True,
    }
    paths = [] if files is None else [expanded(path) for path in listed("files", files)]
    # The network runs in this process, where a debugger may hold it and Ctrl-C can stop it: so there is no timeout.
    with running("eval", *flags({"timeout": 0} | options | own), "--", *paths) as process:
        answer_all(_questions(process), process.send, network, untrained)
        return process.result()
