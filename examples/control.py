"""Trains a network that jumps to the optimum of a predictive controller's LP, and prints what it saves.

    python examples/control.py --out control

Unit masses hang in a row on unit springs between two walls, and a bounded force acts on every second one.
The LP plans the forces that bring them to rest. Its instances differ in the state that they start from.
"""

import argparse

import numpy as np
import surfmove
from comparison import add_arguments, compare, positive
from scipy.linalg import expm

STEPS, STEP_TIME, DAMPING, MAX_FORCE, FORCE_COST = 10, 0.5, 0.05, 0.5, 0.1


def control(masses: int, count: int, rng: np.random.Generator) -> surfmove.Problems:
    """Returns so many instances, which minimise the sum of ‖x‖∞ + FORCE_COST·‖u‖₁ over the steps."""
    # A state x is the positions and then the speeds. With the forces u held for a step, it becomes A·x + B·u.
    one = np.eye(masses)
    springs, pushed = np.eye(masses, k=1) + np.eye(masses, k=-1) - 2 * one, one[:, ::2]
    states, forces = 2 * masses, pushed.shape[1]
    rates = np.block([[0 * one, one, 0 * pushed], [springs, -DAMPING * one, pushed]])
    step = expm(STEP_TIME * np.vstack([rates, np.zeros((forces, states + forces))]))
    a, b = step[:states, :states], step[:states, states:]

    # Each step has the variables x, u, s ≥ |u| and t ≥ |x|. These matrices pick them out.
    x, u, s, t = np.split(np.eye(states + 2 * forces + 1), [states, states + forces, states + 2 * forces])
    each, before = np.eye(STEPS), np.eye(STEPS, k=-1)
    sizes = np.kron(each, np.vstack([x - t, -x - t, u - s, -u - s]))
    first = np.zeros((count, STEPS * states))
    first[:, :states] = rng.uniform(-1, 1, (count, states)) @ a.T
    upper = np.where(s.any(axis=0), MAX_FORCE, np.inf)
    return surfmove.Problems(
        np.tile(t[0] + FORCE_COST * s.sum(axis=0), STEPS),
        A_ub=sizes,
        b_ub=np.zeros(len(sizes)),
        A_eq=np.kron(each, x - b @ u) - np.kron(before, a @ x),
        b_eq=first,
        bounds=[(None, limit) for limit in np.tile(upper, STEPS)],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--masses", type=positive, default=4, help="how many masses (default: %(default)s)")
    add_arguments(parser, "control")
    args = parser.parse_args()
    compare(control(args.masses, args.train + args.test, np.random.default_rng(args.seed)), args)


if __name__ == "__main__":
    main()
