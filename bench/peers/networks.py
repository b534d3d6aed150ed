"""Times PyTorch's training steps on one thread, for the network named on standard input."""
import json
import sys
import time
from collections.abc import Callable

import torch
from facet import Facet
from graph import Graph
from torch import Tensor, nn


class Gathered(nn.Module):
    """A 3×3×3 convolution as a gather and a product, on images stored as [batch, places, channels]."""

    def __init__(self, side: int, stride: int, inputs: int, outputs: int) -> None:
        super().__init__()
        places = nn.functional.pad(torch.arange(side**3).reshape(side, side, side), (1,) * 6, value=side**3)
        self.table = places.unfold(0, 3, stride).unfold(1, 3, stride).unfold(2, 3, stride).flatten()
        self.dense = nn.Linear(27 * inputs, outputs)

    def forward(self, x: Tensor) -> Tensor:
        rows = nn.functional.pad(x, (0, 0, 0, 1)).index_select(1, self.table)
        y: Tensor = self.dense(rows.reshape(len(x), -1, self.dense.in_features))
        return y


def dense(*widths: int) -> list[nn.Module]:
    layers: list[nn.Module] = []
    for inputs, outputs in zip(widths, widths[1:]):
        layers += [nn.Linear(inputs, outputs), nn.SiLU()]
    return layers[:-1]


def step_seconds(network: nn.Module, loss: Callable[[], Tensor]) -> float:
    optimiser = torch.optim.AdamW(network.parameters(), 1e-5, foreach=True)

    def step() -> None:
        optimiser.zero_grad(set_to_none=True)
        loss().backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        optimiser.step()

    step()
    steps, start = 0, time.perf_counter()
    while time.perf_counter() - start < 1:
        step()
        steps += 1
    return (time.perf_counter() - start) / steps


def image_seconds(layers: list[nn.Module], shape: tuple[int, ...], dim: int) -> float:
    network = nn.Sequential(*layers)
    images, mean, scale = torch.randn(256, *shape), torch.zeros(shape), torch.ones(shape)
    targets = nn.functional.normalize(torch.randn(256, dim))

    def loss() -> Tensor:
        distances: Tensor = (nn.functional.normalize(network((images.atan() - mean) * scale)) - targets).norm(dim=1)
        return distances.mean()

    return step_seconds(network, loss) / 256


def cnn_seconds() -> float:
    """Returns the time of the faster way to convolve."""
    stock = [nn.Conv3d(1, 16, 3, 1, 1), nn.SiLU(), nn.Conv3d(16, 32, 3, 2, 1), nn.SiLU(), nn.Flatten()]
    gathered = [Gathered(5, 1, 1, 16), nn.SiLU(), Gathered(5, 2, 16, 32), nn.SiLU(), nn.Flatten()]
    return min(image_seconds(stock + dense(864, 256, 256, 4), (1, 5, 5, 5), 4),
               image_seconds(gathered + dense(864, 256, 256, 4), (125, 1), 4))


def facet_seconds(network: Facet) -> float:
    a = nn.functional.normalize(torch.randn(32, 32, 32, dtype=torch.float64), dim=2)
    e = nn.functional.normalize(a.sum(1) + torch.randn(32, 32), dim=1)[..., None]
    sides = torch.randn(32, 32, 1).sign()
    return step_seconds(network, lambda: network.loss(a, e, sides, 0.1, 32)) / 32


def graph_seconds() -> float:
    network = Graph(layers=16, width=32)
    a = nn.functional.normalize(torch.randn(32, 20, 20, dtype=torch.float64), dim=2)
    e = nn.functional.normalize(a.sum(1) + torch.randn(32, 20), dim=1)[..., None]
    sides = torch.randn(32, 20, 1).sign()
    return step_seconds(network, lambda: network.loss(a, e, sides)) / 32


def main() -> None:
    request = json.load(sys.stdin)
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    values = []
    if request["Arch"] == "mlp":
        seconds = image_seconds(dense(121, 256, 256, 256, 16), (121,), 16)
    elif request["Arch"] == "cnn":
        seconds = cnn_seconds()
    elif request["Arch"] == "graph":
        e = torch.tensor(request["E"], dtype=torch.float64)
        a = torch.tensor(request["Rows"], dtype=torch.float64).reshape(1, -1, len(e))
        *_, (scores, _) = Graph.load(request["Model"]).layers(a, e[:, None])
        values, seconds = scores.flatten().tolist(), graph_seconds()
    else:
        network = Facet()
        network.load(request["Model"])
        e = torch.tensor(request["E"], dtype=torch.float64)
        a = torch.tensor(request["Rows"], dtype=torch.float64).reshape(1, -1, len(e))
        *_, (scores, _) = network.rounds(a, e[:, None], request["Rounds"])
        values = scores.flatten().tolist()
        seconds = facet_seconds(network)
    json.dump({"Seconds": seconds, "Values": values, "About": f"PyTorch is version {torch.__version__}."}, sys.stdout)


if __name__ == "__main__":
    main()
