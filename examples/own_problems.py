"""Builds instances of one LP in NumPy, trains a network on most of them, and tries it on the rest."""

import sys
import tempfile

import numpy as np
import surfmove
from scipy.optimize import linprog


def main(folder: str, count: int = 50_000) -> None:
    # A plant makes 6 products from 12 resources. Prices and stocks differ from day to day.
    rng = np.random.default_rng(0)
    uses = rng.uniform(0.1, 1, (12, 6))
    prices, stocks = rng.uniform(0.5, 1.5, (count, 6)), rng.uniform(8, 12, (count, 12))
    problems = surfmove.Problems(prices, A_ub=uses, b_ub=stocks, bounds=(0, 5), maximize=True)
    held = min(1000, count // 5)
    training, test = problems[:-held], problems[-held:]

    data = surfmove.generate(f"{folder}/data", from_=training, field="star", density=9, floor=True)
    model = surfmove.train(data, out=f"{folder}/model.safetensors", epochs=5)
    print(surfmove.evaluate(model, from_=test))

    answers = surfmove.solve(test)
    print(answers)
    scipys = [-linprog(-c, A_ub=uses, b_ub=b, bounds=(0, 5)).fun for c, b in zip(prices[-held:], stocks[-held:])]
    print(f"The optima differ from SciPy's by at most {np.abs(answers.objective - scipys).max():.1e}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(temporary, *map(int, sys.argv[1:]))
