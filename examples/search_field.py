"""Searches for points on which builtin:attention solves the most, and sets the best against the star on fresh problems.

Usage: python search_field.py BEST.csv [PROBLEMS]. The first round walks PROBLEMS with each candidate.
"""

import csv
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

DIM, DENSITY, CANDIDATES = 5, 5, 16
POINTS = (DENSITY - 1) * (DIM - 1)  # the star's, without its centre, which shows nothing
POLICIES = "network", "planes", "peak"  # planes is also the untrained network
Array = NDArray[np.float64]


def candidate(rng: np.random.Generator) -> Array:
    """Spreads unit vectors from a random start. They repel each other, and by a random weight each other's opposites."""
    points, opposites = rng.normal(size=(POINTS, DIM - 1)), rng.uniform(0, 1) ** 2
    for step in np.linspace(0.2, 0, 300):
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        cosines = points @ points.T - np.eye(POINTS)
        force = (opposites / (1.01 + cosines) ** 2 - 1 / (1.01 - cosines) ** 2) @ points
        force -= (force * points).sum(1, keepdims=True) * points
        points += step * force / (1 + np.linalg.norm(force, axis=1, keepdims=True))
    return points


def solved(field: list[str], problems: int, seed: int) -> dict[str, Array]:
    """Returns 100 for each problem that a policy solves, and 0 for the others."""
    with tempfile.TemporaryDirectory() as folder:
        walks = Path(folder, "walks.csv")
        words = f"eval --model builtin:attention --floor --all-decodings=false --dim {DIM} --problems {problems} --seed {seed}"
        program = os.environ.get("SURFMOVE_BINARY", "surfmove")
        run = subprocess.run([program, *words.split(), "--walks", walks, "--field", *field], capture_output=True, text=True)
        if run.returncode:
            sys.exit(run.stderr)
        rows = list(csv.DictReader(walks.read_text("utf-8").splitlines()))
    return {name: np.array([100.0 * (row["solved"] == "true") for row in rows if row["policy"] == name]) for name in POLICIES}


def main(best: str, problems: int, folder: str) -> None:
    if os.path.exists(best):
        sys.exit(f"{best} exists: choose another name")
    rng = np.random.default_rng(0)
    files = [os.path.join(folder, f"{i}.npy") for i in range(CANDIDATES)]
    for file in files:
        np.save(file, candidate(rng))

    # Each round keeps the better half, and has twice the problems, from a seed of its own. Seed 0 is eval's default.
    seed = 1
    while len(files) > 1:
        shares = {file: float(solved([file], problems, seed)["network"].mean()) for file in files}
        print(f"{len(files)} candidates solve {min(shares.values()):.1f}% to {max(shares.values()):.1f}% of {problems}")
        files = sorted(files, key=lambda file: -shares[file])[: len(files) // 2]
        problems, seed = 2 * problems, seed + 1
    np.savetxt(best, np.load(files[0]), delimiter=",")

    # The winner was lucky on the problems that chose it, so only new ones can measure it.
    ours, star = solved(files, problems, seed), solved(["star", "--density", str(DENSITY)], problems, seed)
    print(f"On {problems} fresh problems, with the 95% interval of the paired difference:")
    for name in POLICIES:
        gains = ours[name] - star[name]
        gain, error = gains.mean(), 1.96 * gains.std(ddof=1) / np.sqrt(problems)
        verdict = "better" if gain > error else "worse" if gain < -error else "no clear difference"
        both = f"{ours[name].mean():.1f}% against the star's {star[name].mean():.1f}%"
        print(f"{name:8} {both}: {gain:+.1f} +- {error:.1f}, {verdict}")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        main(sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 500, temporary)
