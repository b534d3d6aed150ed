"""One of two processes that read together. It prints the points that it got, for each way to read them."""

import json
import sys
from pathlib import Path
from typing import Any

import surfmove
import torch
from support import points


def main(rank: int) -> None:
    data = surfmove.generate("data", dim=3, problems=101)
    batches: Any = data.batches(16, shuffle=True, skip_optimal=True)  # before there is a group, as frameworks do
    torch.distributed.init_process_group("gloo", init_method=Path("store").absolute().as_uri(), rank=rank, world_size=2)
    seen, workers = {}, [{"num_workers": 2}, {"num_workers": 1, "multiprocessing_context": "spawn"}]
    ways: dict[str, Any] = {"alone": {}, "workers": workers[rank]}
    for way, options in ways.items():
        loader = torch.utils.data.DataLoader(batches, batch_size=None, **options)
        got = list(loader)
        assert len(got) == len(loader)
        for _ in got:
            torch.distributed.all_reduce(torch.zeros(1))  # as a training step does
        seen[way] = points(got)
    torch.distributed.destroy_process_group()
    print(json.dumps(seen))


if __name__ == "__main__":
    main(int(sys.argv[1]))
