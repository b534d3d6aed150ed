"""The mlp and cnn networks of docs/models.md in PyTorch."""

import torch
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


class ImageNetwork(nn.Module):
    """Holds a batch of images with their labels, and gives its loss."""

    def __init__(self, layers: list[nn.Module], shape: tuple[int, ...], dim: int) -> None:
        super().__init__()
        self.layers = nn.Sequential(*layers)
        self.images, self.mean, self.scale = torch.randn(256, *shape), torch.zeros(shape), torch.ones(shape)
        self.labels = nn.functional.normalize(torch.randn(256, dim))

    def forward(self) -> Tensor:
        directions = nn.functional.normalize(self.layers((self.images.atan() - self.mean) * self.scale))
        distances: Tensor = (directions - self.labels).norm(dim=1)
        return distances.mean()


def mlp() -> ImageNetwork:
    return ImageNetwork(dense(121, 256, 256, 256, 16), (121,), 16)


def cnn(gathered: bool) -> ImageNetwork:
    first = Gathered(5, 1, 1, 16) if gathered else nn.Conv3d(1, 16, 3, 1, 1)
    second = Gathered(5, 2, 16, 32) if gathered else nn.Conv3d(16, 32, 3, 2, 1)
    layers = [first, nn.SiLU(), second, nn.SiLU(), nn.Flatten(), *dense(864, 256, 256, 4)]
    return ImageNetwork(layers, (125, 1) if gathered else (1, 5, 5, 5), 4)
