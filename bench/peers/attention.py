"""The attention network of internal/nn/arch/attention in PyTorch, for batches of one dimension, padded to their longest image."""

from typing import NamedTuple

import torch
from safetensors.torch import load_file
from torch import Tensor, nn
from torch.nn.functional import normalize, silu
from torch.nn.utils.rnn import pad_sequence

VECTORS, ANCHORS = 16, 5
Records = list[dict[str, list[float]]]


class Images(NamedTuple):
    tokens: Tensor
    features: Tensor
    context: Tensor
    anchors: Tensor
    # Each token's share of its image's mean, and what keeps the padding out of a softmax.
    shares: Tensor
    mask: Tensor


class Labels(NamedTuple):
    direction: Tensor
    rows: Tensor
    holds: Tensor
    leaves: Tensor


def padded(inputs: Records) -> Images:
    anchors = torch.tensor([x["Anchors"] for x in inputs]).unflatten(1, (-1, ANCHORS))
    n = anchors.shape[1]
    tokens = [torch.tensor(x["Tokens"]).view(-1, n + 1) for x in inputs]
    features = [torch.tensor(x["Features"]).view(len(own), -1) for x, own in zip(inputs, tokens, strict=True)]
    vectors, real = pad_sequence(tokens, True).split(n, 2)
    context = torch.tensor([x["Context"] for x in inputs])
    shares = (real / real.sum(1, True)).mT.contiguous()
    return Images(vectors.contiguous(), pad_sequence(features, True), context, anchors, shares, real.log())


def labelled(labels: Records) -> Labels:
    direction = torch.tensor([x["Direction"] for x in labels])
    rows = pad_sequence([torch.tensor(x["Rows"]).view(-1, direction.shape[1]) for x in labels], True)
    leaves = (rows.double() @ direction.double()[..., None])[..., 0] < -1e-6
    binds = pad_sequence([torch.tensor(x["Multipliers"]) for x in labels], True) > 0
    return Labels(direction, rows, (binds & ~leaves).float(), leaves.float())


def observe(images: Images, h: Tensor, v: Tensor) -> tuple[Tensor, Tensor]:
    """Returns g and the unit vectors."""
    squares = (v * v).sum(1) + 1e-4
    units = v * squares.rsqrt()[:, None]
    return torch.cat(((images.shares @ h)[:, 0], units[:, -1], squares.log() / 4, images.context), 1), units


class Layer(nn.Module):
    def __init__(self, width: int, summary: int) -> None:
        super().__init__()
        self.summary, self.controls = nn.Linear(summary, 2 * width), nn.Linear(summary, 3 * VECTORS)
        self.state, self.angles = nn.Linear(width, 2 * width, bias=False), nn.Linear(VECTORS, 2 * width, bias=False)
        self.update, self.signed = nn.Linear(2 * width, width), nn.Linear(2 * width, VECTORS)
        self.logits, self.mix = nn.Linear(2 * width, VECTORS, bias=False), nn.Linear(VECTORS, VECTORS, bias=False)

    def forward(self, images: Images, h: Tensor, v: Tensor) -> tuple[Tensor, Tensor]:
        g, units = observe(images, h, v)
        angles = images.tokens @ (4 * units)
        z = silu(self.summary(g)[:, None] + self.state(h) + self.angles(angles * torch.rsqrt(1 + angles * angles)))
        h = h + self.update(z)
        h = h * torch.rsqrt(1 + (h * h).mean(2, keepdim=True) / 4)
        # A padded token is zero, so its signed weight adds nothing.
        weights = (2 * self.logits(z) + images.mask).softmax(1) / 2 + self.signed(z) / 12
        gate, step, lift = self.controls(g)[:, None].split(VECTORS, 2)
        return h, gate.sigmoid() * v + self.mix(v) + (1 + step) * (images.tokens.mT @ weights) + lift * images.anchors[..., -1:]


class Attention(nn.Module):
    def __init__(self, layers: int, features: int, width: int, summary: int) -> None:
        super().__init__()
        self.embed, self.start = nn.Linear(features, width), nn.Linear(ANCHORS, VECTORS, bias=False)
        self.head = nn.ModuleDict({"hidden": nn.Linear(summary, 2 * width), "output": nn.Linear(2 * width, VECTORS + ANCHORS)})
        self.layers = [Layer(width, summary) for _ in range(layers)]
        for t, layer in enumerate(self.layers):
            self.add_module(f"layer{t + 1}", layer)

    @staticmethod
    def load(path: str) -> "Attention":
        tensors = load_file(path)
        features, width = tensors["embed.weight"].shape
        layers = sum(name.endswith(".mix.weight") for name in tensors)
        network = Attention(layers, features, width, len(tensors["head.hidden.weight"]))
        network.load_state_dict({name: tensor.t() for name, tensor in tensors.items()})
        return network

    def forward(self, images: Images) -> Tensor:
        """Returns the unit directions."""
        h, v = self.embed(images.features), self.start(images.anchors)
        for layer in self.layers:
            h, v = layer(images, h, v)
        mixture = self.head["output"](silu(self.head["hidden"](observe(images, h, v)[0])))
        return normalize(images.anchors[..., 0] + (torch.cat((v, images.anchors), 2) @ mixture[..., None])[..., 0], dim=1)

    def loss(self, images: Images, labels: Labels) -> Tensor:
        y: Tensor = self(images)
        logits: Tensor = 20 * (labels.rows @ y[..., None])[..., 0]
        ranking = (((-logits).exp() * labels.holds).sum(1) * (logits.exp() * labels.leaves).sum(1)).log1p()
        return (((y - labels.direction).square().sum(1) + 1e-3).sqrt() + ranking).mean()
