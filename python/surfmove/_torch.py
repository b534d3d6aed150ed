"""What PyTorch needs. This is imported only once the user has imported PyTorch, which takes seconds."""

import contextlib
import hashlib
import itertools
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import torch

from surfmove._batches import Batches
from surfmove._protocol import Images, Network
from surfmove._rows import Batch


class TorchBatches(Batches, torch.utils.data.IterableDataset[Batch]):
    """DataLoader knows a stream by its class."""


@contextlib.contextmanager
def _evaluating(network: torch.nn.Module) -> Iterator[None]:
    """Keeps a module in evaluation mode: dropout would make a walk depend on chance."""
    modes = [(module, module.training) for module in network.modules() if hasattr(module, "training")]  # a frozen one has none
    try:
        network.eval()
    except NotImplementedError:  # an exported graph stays in the mode in which it was exported
        for module, _ in modes:
            module.training = False
    if any(map(_trains, _nodes(network))):
        warnings.warn("the network was exported in training mode: call its eval() before you export it", stacklevel=1)
    try:
        yield
    finally:
        for module, training in modes:
            module.training = training


def _nodes(network: torch.nn.Module) -> Iterator[torch.fx.Node]:
    return (node for module in network.modules() if isinstance(module, torch.fx.GraphModule) for node in module.graph.nodes)


def _trains(node: torch.fx.Node) -> bool:
    """Tells an op such as dropout or batch normalisation that was recorded as it works in training."""
    schema = getattr(node.target, "_schema", None)
    names = [argument.name for argument in schema.arguments] if schema else []
    given: dict[str, object] = dict(zip(names, node.args))
    return bool(given.get("train") or given.get("training")) and given.get("p", given.get("dropout")) != 0


def _exported_input(network: torch.nn.Module) -> torch.Tensor | None:
    """Returns the description of the one tensor that an exported module takes."""
    if not isinstance(network, torch.fx.GraphModule):
        return None
    inputs = [node.meta.get("val") for node in network.graph.nodes if node.op == "placeholder"]
    return inputs[0] if len(inputs) == 1 and isinstance(inputs[0], torch.Tensor) else None


def _batch_sizes(network: torch.nn.Module, example: torch.Tensor) -> tuple[int, int]:
    """Returns the fewest and the most images that an exported module takes at once."""
    size: Any = example.shape[0]
    if isinstance(size, int):
        return size, size
    limits = getattr(network, "range_constraints", {}).get(size.node.expr)
    most = 1 << 30
    return (int(limits.lower), int(min(limits.upper, most))) if limits else (1, most)


def _tensors(values: Iterable[object]) -> Iterator[torch.Tensor]:
    for value in values:
        if isinstance(value, tuple):  # as a quantized layer keeps its weights
            yield from _tensors(value)
        elif isinstance(value, torch.Tensor):
            yield value


def weights_digest(network: object) -> str | None:
    """Hashes the tensors of a module's state in their order. Their names are left out, since wrappers change them."""
    if hasattr(torch, "export") and isinstance(network, torch.export.ExportedProgram):
        network = network.module()
    tensors = list(_tensors(network.state_dict().values())) if isinstance(network, torch.nn.Module) else []
    if not tensors or any(map(torch.nn.parameter.is_lazy, tensors)):
        return None
    total = hashlib.sha256()
    for tensor in tensors:
        dense = (tensor.dequantize() if tensor.is_quantized else tensor).cpu().to_dense()
        total.update(f"{dense.dtype}{tuple(dense.shape)}".encode())
        total.update(dense.contiguous().view(-1).view(torch.uint8).numpy().tobytes())
    return total.hexdigest()[:16]


@contextlib.contextmanager
def for_arrays(network: Any) -> Iterator[Network]:
    """Makes a module or an exported program take NumPy arrays. Any other callable is left as it is."""
    if hasattr(torch, "export") and isinstance(network, torch.export.ExportedProgram):
        network = network.module()
    if isinstance(network, torch.nn.parallel.DistributedDataParallel):
        network = network.module  # the wrapper would wait for the other processes
    if not isinstance(network, torch.nn.Module):
        yield network
        return
    example = _exported_input(network)
    tensors = itertools.chain([] if example is None else [example], network.parameters(), network.buffers())
    like = next((tensor for tensor in tensors if tensor.is_floating_point()), torch.empty(0))
    sizes = None if example is None else _batch_sizes(network, example)

    def tensor(array: Any) -> torch.Tensor:
        return torch.from_numpy(array).to(like.device, like.dtype)

    def padded(part: torch.Tensor, rows: int) -> torch.Tensor:
        return torch.cat([part, part[-1:].expand(max(rows - len(part), 0), -1)])

    @torch.no_grad()
    def call(images: Images) -> Any:
        if isinstance(images, list):
            return network(list(map(tensor, images)))
        if sizes is None:
            return network(tensor(images))
        fewest, most = sizes
        return torch.cat([network(padded(part, fewest))[: len(part)] for part in tensor(images).split(most)])

    with _evaluating(network):
        yield call
