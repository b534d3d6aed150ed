"""Generates a dataset, trains a PyTorch network on it, and walks fresh problems with that network."""

import copy
import tempfile

import surfmove
import torch
from torch import nn

DIM, PROBLEMS, EPOCHS, WIDTH = 4, 20_000, 6, 128


class Net(nn.Module):
    def __init__(self, pixels: int) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            nn.Linear(pixels, WIDTH), nn.SiLU(), nn.Linear(WIDTH, WIDTH), nn.SiLU(), nn.Linear(WIDTH, DIM)
        )

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        # A pixel is a slope, which has no bound. Its angle has one.
        return nn.functional.normalize(self.layers(images.atan()))


def cosine(net: Net, batch: surfmove.Batch) -> torch.Tensor:
    direction: torch.Tensor = net(torch.from_numpy(batch["image"]))
    return (direction * torch.from_numpy(batch["direction"])).sum(1)


def main(folder: str) -> None:
    torch.manual_seed(0)
    data = surfmove.generate(folder, family="sphere", dim=DIM, field="cube", density=5, problems=PROBLEMS)
    training, validation = data.split(0.05)
    net = Net(data.info["pixels"])
    untrained = copy.deepcopy(net)

    optimiser = torch.optim.AdamW(net.parameters(), lr=5e-3)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, EPOCHS)
    for epoch in range(1, EPOCHS + 1):
        for batch in training.batches(128, shuffle=True, seed=epoch, skip_optimal=True):
            optimiser.zero_grad()
            (1 - cosine(net, batch)).mean().backward()
            optimiser.step()
        schedule.step()
        with torch.no_grad():
            cosines = torch.cat([cosine(net, batch) for batch in validation.batches(1024, skip_optimal=True)])
        print(f"epoch {epoch}: validation cosine {cosines.mean():.4f}")

    result = surfmove.evaluate(net, like=data, problems=2000, untrained=untrained)
    for name, figures in result["policies"].items():
        low, high = figures["solved_ci"]
        print(f"{name:10} solves {figures['solved']:6.1%} ({low:.1%} to {high:.1%})")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(temporary)
