"""DAgger: a small transformer steers the walks, and learns the exact direction at the points that it reaches."""

import copy
import sys
import tempfile
from collections import deque

import surfmove
import torch
from torch import nn

DIM, WIDTH, WALKS, BATCH = 4, 32, 256, 256


class Transformer(nn.Module):
    """Each point of the field is a token. It holds the point's place, and the direction of the surface above it."""

    points: torch.Tensor

    def __init__(self, points: torch.Tensor) -> None:
        super().__init__()
        self.register_buffer("points", points)
        self.embed = nn.Linear(2 * DIM - 1, WIDTH)
        layer = nn.TransformerEncoderLayer(WIDTH, 2, 2 * WIDTH, dropout=0, batch_first=True, norm_first=True)
        self.encoder = nn.TransformerEncoder(layer, 2, enable_nested_tensor=False)
        self.head = nn.Linear(WIDTH, DIM)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        places = self.points.expand(len(images), -1, -1)
        rays = nn.functional.normalize(torch.cat([places, images[..., None]], 2), dim=2)
        tokens = self.encoder(self.embed(torch.cat([places, rays], 2)))
        return nn.functional.normalize(self.head(tokens.mean(1)))


def main(folder: str, rounds: int = 1500) -> None:
    torch.manual_seed(0)
    data = surfmove.generate(folder, dim=DIM, field="cross", density=5, problems=1)  # it names the field and the family
    net = Transformer(torch.tensor(data.points, dtype=torch.float32))
    untrained = copy.deepcopy(net)
    optimiser = torch.optim.AdamW(net.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 1e-2, total_steps=rounds)
    pairs: deque[torch.Tensor] = deque(maxlen=200)

    with surfmove.Env(like=data, num_envs=WALKS) as env:
        seen, info = env.reset(seed=0)
        for i in range(rounds):
            images, exact = torch.from_numpy(seen), torch.from_numpy(info["direction"])
            pairs.append(torch.cat([images, exact], 1)[~torch.from_numpy(info["optimal"])])
            pool = torch.cat(list(pairs))
            batch = pool[torch.randint(len(pool), (BATCH,))]
            loss = (net(batch[:, :-DIM]) - batch[:, -DIM:]).norm(dim=1).mean()
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()

            # At first the exact direction steers, and from half-time on the network alone.
            with torch.no_grad():
                actions = torch.where(torch.rand(WALKS, 1) < 2 * i / rounds, net(images), exact)
            seen, _, _, _, info = env.step(actions)

    print(surfmove.evaluate(net, like=data, problems=1000, untrained=untrained, all_decodings=False))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(temporary, *map(int, sys.argv[1:]))
