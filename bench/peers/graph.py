"""The graph network of docs/graph.md in PyTorch, for batches of cones with equal numbers of rows."""

from collections.abc import Iterator

import torch
from safetensors.torch import load_file
from torch import Tensor, nn


class Layer(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.hidden, self.update = nn.Linear(3 * width + 4, 2 * width), nn.Linear(2 * width, width)
        self.output = nn.Linear(width, 2)

    def forward(self, h: Tensor, coupling: Tensor, features: Tensor) -> tuple[Tensor, Tensor]:
        x = torch.cat((h, coupling @ h, h.mean(1, keepdim=True).expand_as(h), features), 2)
        h = h + self.update(nn.functional.silu(self.hidden(x)))
        h = h * torch.rsqrt(1 + (h * h).mean(2, keepdim=True) / 4)
        return h, self.output(h)


class Graph(nn.Module):
    def __init__(self, layers: int, width: int) -> None:
        super().__init__()
        self.width = width
        self.stack = nn.ModuleDict({f"layer{t + 1}": Layer(width) for t in range(layers)})

    @staticmethod
    def load(path: str) -> "Graph":
        tensors = load_file(path)
        network = Graph(len(tensors) // 6, len(tensors["layer1.update.bias"]))
        network.stack.load_state_dict({name: tensor.t() for name, tensor in tensors.items()})
        return network

    def layers(self, a: Tensor, e: Tensor) -> Iterator[tuple[Tensor, Tensor]]:
        """Yields the scores and nu after each layer. Vectors are [batch, k, 1]."""
        gram, ae = a @ a.transpose(1, 2), a @ e
        coupling = (gram - torch.eye(a.shape[1])).float()
        h, multipliers, rate = torch.zeros(*ae.shape[:2], self.width), torch.zeros_like(ae), ae
        nu = torch.full((len(a), 1, 1), (1 + 1e-5) ** 0.5, dtype=ae.dtype)
        for t, layer in enumerate(self.stack.values()):
            signed = torch.cat((3 * rate / nu, multipliers), 2).float().asinh()
            size = (nu.log() / 3).float().expand_as(ae)
            h, outputs = layer(h, coupling, torch.cat((signed, (multipliers / nu).float().tanh(), size), 2))
            step, score = outputs.split(1, 2)
            multipliers = (multipliers + nu * step).relu() if t else nn.functional.softplus(step - 1).double()
            rate = ae - gram @ multipliers
            nu = ((1 - (multipliers * (ae + rate)).sum(1, keepdim=True)).relu() + 1e-5).sqrt()
            yield score, nu

    def loss(self, a: Tensor, e: Tensor, sides: Tensor) -> Tensor:
        scores, sizes = zip(*self.layers(a, e), strict=True)
        odds = (-8 * sides * torch.stack(scores[-2:])).clamp(-40, 40).exp()
        ranking = ((odds * (sides > 0)).sum(2) * (odds * (sides < 0)).sum(2)).log1p()
        return ranking.mean() + torch.stack(sizes[len(sizes) // 3 :]).log().mean()
