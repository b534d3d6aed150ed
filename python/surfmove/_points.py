"""Hands a field's points to the program, which reads them from a file."""

import os
import shutil
import tempfile
import weakref

import numpy as np


class PointsFlag(str):
    """A flag that names a temporary file. Unlike a plain string, it can be watched by a finalizer."""


def are_points(value: object) -> bool:
    """Tells an array, a tensor, a data frame or a list of rows from a name, a path or a list of fields."""
    if isinstance(value, list | tuple):
        return bool(value) and not any(isinstance(row, str | os.PathLike) or np.ndim(row) > 1 for row in value)
    return hasattr(value, "__array__") and not isinstance(value, str)


def points_flag(name: str, value: object) -> str:
    """Returns the flag for a file of the points. The file lasts as long as the flag, which a running command holds."""
    if hasattr(value, "detach"):  # a PyTorch tensor, on any device
        value = value.detach().cpu().double()
    try:
        points = np.asarray(value).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} takes a name, a path or an array of real numbers") from error
    if points.ndim != 2:
        raise ValueError(f"{name} has the shape {points.shape}, and must have a row of n − 1 coordinates for each point")
    folder = tempfile.mkdtemp(prefix="surfmove-")
    path = os.path.join(folder, "array.npy")
    word = PointsFlag(f"--{name}={path}")
    weakref.finalize(word, shutil.rmtree, folder, ignore_errors=True)
    np.save(path, points)
    return word
