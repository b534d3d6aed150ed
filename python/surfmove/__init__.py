"""Datasets and evaluation for networks that steer the surface movement method of linear programming.

data = surfmove.generate("data", dim=4, field="cube", problems=20_000)
for batch in data.batches(256, shuffle=True):
    batch["image"], batch["direction"]
result = surfmove.evaluate(network, like="data")
"""

from surfmove._batches import Batches
from surfmove._dataset import Dataset, generate, load
from surfmove._evaluate import evaluate
from surfmove._program import SurfmoveError
from surfmove._protocol import Network, serve
from surfmove._rows import Batch

__version__ = "0.2.0"
__all__ = ["Batch", "Batches", "Dataset", "Network", "SurfmoveError", "evaluate", "generate", "load", "serve"]
