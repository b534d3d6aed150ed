"""Puts a Python callable into the walk."""

import itertools
import os
from collections.abc import Iterable
from typing import Any

from surfmove._dataset import Dataset
from surfmove._files import From, as_files
from surfmove._program import Option, StrPath, flags, listed, running
from surfmove._protocol import Network, respond
from surfmove._record import digest
from surfmove._results import Evaluation


def _is_path(network: object) -> bool:
    return isinstance(network, str | os.PathLike)


def _unused_name(network: Network, used: Iterable[str]) -> str:
    name = getattr(network, "__name__", type(network).__name__).strip("<>")
    return next(new for new in itertools.chain([name], (f"{name}{i}" for i in itertools.count(2))) if new not in used)


def evaluate(
    network: Network | StrPath,
    *,
    like: StrPath | Dataset | None = None,
    problems: int | None = None,
    seed: int | None = None,
    untrained: Network | None = None,
    against: Network | StrPath | Iterable[Network | StrPath] | None = None,
    from_: From | None = None,
    files: StrPath | Iterable[StrPath] | None = None,
    **options: Option,
) -> Evaluation:
    """Walks fresh problems with a network and with the controls, and returns what `surfmove eval --json` prints.

    Args:
        network: Maps a float32 array of images (batch × values) to directions (batch × n) in the frame. For `facets`, or a
            mosaic with `scores=True`, it maps a list of k × n arrays of unit normals to a list of k scores each. A PyTorch
            module gets tensors, in evaluation mode, and `model_digest` identifies its weights. It is called on this thread, and
            its exceptions pass through. Or it is a model: what `train` returned, a file, or a name such as "builtin:facet".
        like: For a callable, a dataset or a model, which gives the field and the family of problems. For a model that
            jumps, the dataset of the start "nearest".
        problems: How many to walk, 2,000 by default. They come from a stream that no dataset is drawn from.
        seed: The seed of that stream.
        untrained: The same network before training, which is walked as the control "untrained".
        against: Models and callables that walk the same problems. A callable reads the network's field, and its
            figures stand under its name.
        from_: `Problems` or LP files to walk in place of random problems.
        files: Another name for `from_`.
        options: Further flags of `eval`, such as `decode="raw"`, `fista=500` or `report="eval.html"`. Once a callable has
            shown that it repeats its answers, they are reused, unless `stateless=False`.

    Raises:
        ValueError: The network answered with NaN or the wrong shape, or `files` is empty.
        SurfmoveError: `eval` refused its arguments or failed.
    """
    if not (callable(network) or _is_path(network)) or not (untrained is None or callable(untrained)):
        raise TypeError("a network must be callable")
    if callable(network) and like is None:
        raise TypeError("evaluate needs like=: a dataset or a model that has the field which the network reads")
    if not callable(network) and untrained is not None:
        raise TypeError("a model's file has its own untrained self, so it takes no untrained=")
    if from_ is not None and files is not None:
        raise TypeError("from_ and files mean the same: give one of them")
    own: dict[str, Option] = {"problems": problems, "seed": seed, "json": True}
    own["like"] = like.path if isinstance(like, Dataset) else like
    networks: dict[str, Network] = {}
    if callable(network):
        networks[""] = network
        own |= {"command": "-", "command_digest": digest(network), "untrained": untrained is not None}
    else:
        own["model"] = network
    others: list[Any] = [] if against is None else [against] if callable(against) else listed("against", against)
    for i, other in enumerate(others):
        if callable(other):
            networks[name := _unused_name(other, networks)] = other
            others[i] = f"command:-{name}"
    if networks:  # they run in this process, where a debugger may hold them and Ctrl-C can stop them
        options = {"timeout": 0, "stateless": True} | options
    vary = options.get("vary")
    with as_files("files", files, vary) if from_ is None else as_files("from_", from_, vary) as given:
        with running("eval", *flags(options | own | given.options | {"against": others}), "--", *given.paths) as process:
            respond(process, networks, untrained)
            return Evaluation(process.result())
