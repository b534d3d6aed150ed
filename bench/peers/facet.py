"""The facet network of internal/nn/arch/facet in PyTorch, for batches of cones with equal numbers of rows."""

from collections.abc import Iterator
from typing import NamedTuple

import torch
from safetensors.torch import load_file
from torch import Tensor, nn


def squash(x: Tensor) -> Tensor:
    x = x.clamp(-1e9, 1e9)
    return x * torch.rsqrt(1 + x * x)


def dot(x: Tensor, y: Tensor) -> Tensor:
    return (x * y).sum(1, keepdim=True)


def size(x: Tensor) -> Tensor:
    return ((x * x).mean(1, keepdim=True) + 1e-20).sqrt()


def precondition(gram: Tensor, x: Tensor, scale: Tensor) -> Tensor:
    y = newer = x * scale
    older = torch.zeros_like(y)
    for factor, tap in ((1, 1.425), (2, 0.95), (2, 0.475)):
        older, newer = newer, factor * (newer - 2 * scale * (gram @ newer)) - older
        y = y + tap * newer
    return y


class State(NamedTuple):
    weights: Tensor
    push: Tensor
    momentum: Tensor
    gradient: Tensor
    energy: Tensor
    square: Tensor
    memory: Tensor


class Facet(nn.Module):
    def __init__(self, width: int = 16) -> None:
        super().__init__()
        self.hidden, self.output = nn.Linear(width + 16, 2 * width), nn.Linear(width + 16, 4)
        self.gate, self.candidate = nn.Linear(2 * width, width), nn.Linear(2 * width, width)

    @staticmethod
    def load(path: str) -> "Facet":
        network, tensors = Facet(), load_file(path)
        network.load_state_dict({name: tensors[name].t() for name in network.state_dict()})
        return network

    def forward(self, gram: Tensor, pull: Tensor, scale: Tensor, state: State) -> tuple[Tensor, State]:
        """Runs one round, and returns its scores too. Vectors are [batch, k, 1]."""
        weights, push, momentum, old_gradient, old_energy, square, memory = state
        rate = pull - push
        free = (weights > 0) | (rate > 0)
        gradient = rate * free
        filtered = precondition(gram, gradient, scale * free)
        energy = dot(filtered, gradient)
        beta = ((energy - dot(filtered, old_gradient)) / (old_energy + 1e-24)).relu()
        search = filtered + beta * momentum
        search = search * ((weights > 0) | (search > 0))
        bend = gram @ search
        alpha = (dot(rate, search) / (dot(search, bend).relu() + 1e-14 * dot(search, search) + 1e-24)).relu()
        step = alpha * search
        growth = step / (weights + 1e-10)
        reach = 1 / (-growth).amax(1, keepdim=True).clamp(min=1)
        nu, gamma, sigma, say = square.sqrt(), size(gradient), size(step), 1 - reach

        x = squash(torch.cat(torch.broadcast_tensors(
            0.3 / nu * weights, 4 / nu * rate, 0.5 / gamma * rate, weights, 0.5 / sigma * step, growth,
            0.1 / sigma * weights, 0.5 * alpha / gamma * bend, 0.5 * alpha / sigma * filtered, reach * growth,
            2 * scale, nu.log() / 6, (gamma / nu).log() / 6, (sigma / gamma).log() / 6, beta, 2 * say), 2).float())
        z = nn.functional.silu(self.hidden(torch.cat((memory, x), 2)))
        memory = torch.lerp(memory, self.candidate(z), self.gate(z).sigmoid())
        score, stretch, keep, brake = squash(self.output(torch.cat((memory, x), 2))).split(1, 2)

        weights = (weights + step * (1 - say * brake.mean(1, keepdim=True)) * (1 + say * stretch)).relu()
        push = gram @ weights
        square = (1 - dot(weights, 2 * pull - push)).relu() + 1e-14
        return score, State(weights, push, search * (1 + say * keep), gradient, energy, square, memory)

    def rounds(self, a: Tensor, e: Tensor, count: int) -> Iterator[tuple[Tensor, Tensor]]:
        """Yields the scores and ‖d‖² after each round."""
        gram, pull = a @ a.transpose(1, 2), a @ e
        scale = 1 / gram.abs().sum(2, keepdim=True).clamp(min=1)
        weights, push, momentum, gradient = (torch.zeros_like(pull) for _ in range(4))
        memory = torch.zeros(*pull.shape[:2], self.gate.out_features)
        state = State(weights, push, momentum, gradient, dot(push, push), 1 + dot(push, push), memory)
        for _ in range(count):
            score, state = self(gram, pull, scale, state)
            yield score, state.square

    def loss(self, a: Tensor, e: Tensor, sides: Tensor, slope: float, count: int) -> Tensor:
        scores, squares = zip(*list(self.rounds(a, e, count))[count // 2:])
        odds = (-8 * sides * torch.stack(scores)).exp()
        ranking = ((odds * (sides > 0)).sum(2) * (odds * (sides < 0)).sum(2)).log1p()
        return ranking.mean() + ((torch.stack(squares) / slope**2 - 1).relu() / 0.01).log1p().mean() / 2
