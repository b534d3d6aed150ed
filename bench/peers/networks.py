"""Times PyTorch's training steps on one thread, eager and compiled, for the network that is asked for."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import attention
import image
import torch
from facet import Facet
from graph import Graph
from torch import Tensor, nn
from torch._dynamo.exc import TorchDynamoException
from turns import Reply, Turn, seconds_per_call, serve

Network = TypeVar("Network", bound=nn.Module)
Step = Callable[[], Tensor]


@dataclass
class Job(Generic[Network]):
    network: Network
    loss: Callable[[Network], Tensor]
    batch: int
    # What to compile: all of a small network, or the round or layer that a deep one repeats.
    blocks: Callable[[Network], list[nn.Module]] = lambda network: [network]

    def step(self, compiled: bool, optimiser: str) -> Step:
        """Returns the training step of a copy of the network."""
        network = copy.deepcopy(self.network)
        for block in self.blocks(network) if compiled else []:
            block.compile(fullgraph=True, dynamic=False)
        parameters = list(network.parameters())
        adamw = torch.optim.AdamW(parameters, 1e-5, fused=optimiser == "fused", foreach=optimiser != "fused")

        def update() -> None:
            nn.utils.clip_grad_norm_(parameters, 1, foreach=True)
            adamw.step()

        apply = torch.compile(update, dynamic=False) if optimiser == "compiled" else update

        def step() -> Tensor:
            adamw.zero_grad(set_to_none=True)
            loss = self.loss(network)
            loss.backward()
            apply()
            return loss.detach()

        return step


def cones(k: int) -> tuple[Tensor, Tensor, Tensor]:
    """Returns a batch of 32: the rows, e, and which rows bind."""
    a = nn.functional.normalize(torch.randn(32, k, k, dtype=torch.float64), dim=2)
    return a, nn.functional.normalize(a.sum(1) + torch.randn(32, k), dim=1)[..., None], torch.randn(32, k, 1).sign()


def jobs(request: dict[str, Any]) -> dict[str, Job[Any]]:
    """Returns each way to write the network, by the words that tell it apart."""
    if request["Arch"] == "mlp":
        return {"": Job(image.mlp(), lambda network: network(), 256)}
    if request["Arch"] == "cnn":
        forms = {", `Conv3d`": image.cnn(gathered=False), ", gather and product": image.cnn(gathered=True)}
        return {name: Job(form, lambda network: network(), 256) for name, form in forms.items()}
    if request["Arch"] == "facet":
        batch = cones(32)
        return {"": Job(Facet.load(request["Model"]), lambda network: network.loss(*batch, 0.1, 32), 32)}
    if request["Arch"] == "attention":
        images, labels = attention.padded(request["Batch"]), attention.labelled(request["Labels"])
        loaded = attention.Attention.load(request["Model"])
        size = len(images.mask)
        return {"": Job(loaded, lambda network: network.loss(images, labels), size, lambda network: list(network.layers))}
    batch = cones(20)
    return {"": Job(Graph(16, 32), lambda network: network.loss(*batch), 32, lambda network: list(network.stack.values()))}


def scores(request: dict[str, Any]) -> list[float]:
    """Runs the request's model on its rows. For attention, it gives the directions along a walk and the batch's loss."""
    if request["Arch"] == "attention":
        network = attention.Attention.load(request["Model"])
        loss = network.loss(attention.padded(request["Batch"]), attention.labelled(request["Labels"]))
        return [*network(attention.padded(request["Walk"])).flatten().tolist(), loss.item()]
    e = torch.tensor(request["E"], dtype=torch.float64)[:, None]
    a = torch.tensor(request["Rows"], dtype=torch.float64).reshape(1, -1, len(e))
    if request["Arch"] == "facet":
        *_, (last, _) = Facet.load(request["Model"]).rounds(a, e, request["Rounds"])
    else:
        *_, (last, _) = Graph.load(request["Model"]).layers(a, e)
    return last.flatten().tolist()


def prepare(request: dict[str, Any]) -> Turn:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    values, about = scores(request) if request["Model"] else [], f"PyTorch is version {torch.__version__}."
    steps: dict[str, tuple[Step, int]] = {}
    ways = [(False, "foreach"), (False, "fused")] + [(True, "fused"), (True, "compiled")] * request["Compile"]
    for form, job in jobs(request).items():
        if not request["Model"]:
            values = [weights.numel() for weights in job.network.parameters() if weights.dim() > 1]
        first_losses = []
        for compiled, optimiser in ways:
            step = job.step(compiled, optimiser)
            try:
                first_losses.append(torch.stack([step() for _ in range(3)]))  # these compile all that is needed
            except TorchDynamoException as error:
                about = f"`torch.compile` of PyTorch {torch.__version__} failed: {str(error).splitlines()[0]}"
                continue
            torch.testing.assert_close(first_losses[-1], first_losses[0], rtol=1e-3, atol=0)
            steps[f"{'`torch.compile`' if compiled else 'eager'}, {optimiser} AdamW{form}"] = step, job.batch

    def turn() -> Reply:
        times = {name: min(seconds_per_call(step, 0.25) for _ in range(4)) / batch for name, (step, batch) in steps.items()}
        return Reply(values=values, ways=times, about=about)

    return turn


if __name__ == "__main__":
    serve(prepare)
