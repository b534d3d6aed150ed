"""Datasets and evaluation for networks that steer the surface movement method of linear programming.

data = surfmove.generate("data", dim=4, field="cube", problems=20_000)
for batch in data.batches(256, shuffle=True):
    batch["image"], batch["direction"]
result = surfmove.evaluate(network, like="data")
"""

from typing import TYPE_CHECKING

from surfmove._batches import Batches
from surfmove._dataset import Dataset, generate, load
from surfmove._evaluate import evaluate
from surfmove._problems import Problems
from surfmove._program import SurfmoveError
from surfmove._protocol import Network, serve
from surfmove._results import Evaluation, Model
from surfmove._rows import Batch
from surfmove._solve import Solutions, solve
from surfmove._train import Sweep, sweep, train

__version__ = "0.3.0"
__all__ = ["Batch", "Batches", "Dataset", "Evaluation", "Model", "Network", "Problems", "Solutions", "SurfmoveError", "Sweep"]
__all__ += ["evaluate", "generate", "load", "serve", "solve", "sweep", "train"]

try:
    from surfmove._env import Env  # this registers the environments

    __all__ += ["Env"]
except ImportError as error:
    if not TYPE_CHECKING:
        _cause = error

        def __getattr__(name: str) -> object:
            if name == "Env":
                raise ImportError("surfmove.Env needs gymnasium 1.1 or later: pip install --upgrade gymnasium") from _cause
            raise AttributeError(f"module 'surfmove' has no attribute {name!r}")
