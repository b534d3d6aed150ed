"""The graph network of internal/nn/arch/graph in PyTorch, for batches of cones with equal numbers of rows."""

from collections.abc import Iterator
from typing import NamedTuple

import torch
from safetensors.torch import load_file
from torch import Tensor, nn


class State(NamedTuple):
    h: Tensor
    multipliers: Tensor
    rate: Tensor
    nu: Tensor


class Layer(nn.Module):
    def __init__(self, width: int, first: bool) -> None:
        super().__init__()
        self.hidden, self.update = nn.Linear(3 * width + 4, 2 * width), nn.Linear(2 * width, width)
        self.output, self.first = nn.Linear(width, 2), first

    def forward(self, gram: Tensor, coupling: Tensor, ae: Tensor, state: State) -> tuple[Tensor, State]:
        """Returns the scores too. Vectors are [batch, k, 1]."""
        h, multipliers, rate, nu = state
        signed = torch.cat((3 * rate / nu, multipliers), 2).float().asinh()
        size = (nu.log() / 3).float().expand_as(ae)
        x = torch.cat((h, coupling @ h, h.mean(1, keepdim=True).expand_as(h), signed, (multipliers / nu).float().tanh(), size), 2)
        h = h + self.update(nn.functional.silu(self.hidden(x)))
        h = h * torch.rsqrt(1 + (h * h).mean(2, keepdim=True) / 4)
        step, score = self.output(h).split(1, 2)
        multipliers = nn.functional.softplus(step - 1).double() if self.first else (multipliers + nu * step).relu()
        rate = ae - gram @ multipliers
        nu = ((1 - (multipliers * (ae + rate)).sum(1, keepdim=True)).relu() + 1e-5).sqrt()
        return score, State(h, multipliers, rate, nu)


class Graph(nn.Module):
    def __init__(self, layers: int, width: int) -> None:
        super().__init__()
        self.width = width
        self.stack = nn.ModuleDict({f"layer{t + 1}": Layer(width, t == 0) for t in range(layers)})

    @staticmethod
    def load(path: str) -> "Graph":
        tensors = load_file(path)
        network = Graph(len(tensors) // 6, len(tensors["layer1.update.bias"]))
        network.stack.load_state_dict({name: tensor.t() for name, tensor in tensors.items()})
        return network

    def layers(self, a: Tensor, e: Tensor) -> Iterator[tuple[Tensor, Tensor]]:
        """Yields the scores and nu after each layer."""
        gram, ae = a @ a.transpose(1, 2), a @ e
        coupling = (gram - torch.eye(a.shape[1])).float()
        nu = torch.full((len(a), 1, 1), (1 + 1e-5) ** 0.5, dtype=ae.dtype)
        state = State(torch.zeros(*ae.shape[:2], self.width), torch.zeros_like(ae), ae, nu)
        for layer in self.stack.values():
            score, state = layer(gram, coupling, ae, state)
            yield score, state.nu

    def loss(self, a: Tensor, e: Tensor, sides: Tensor) -> Tensor:
        scores, sizes = zip(*self.layers(a, e), strict=True)
        odds = (-8 * sides * torch.stack(scores[-2:])).clamp(-40, 40).exp()
        ranking = ((odds * (sides > 0)).sum(2) * (odds * (sides < 0)).sum(2)).log1p()
        return ranking.mean() + torch.stack(sizes[len(sizes) // 3 :]).log().mean()
