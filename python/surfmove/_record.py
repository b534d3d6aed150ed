"""Identifies a network for the records of a run."""

import sys


def digest(network: object) -> str | None:
    """Returns 16 hexadecimal digits for the weights of a PyTorch module, and None for any other callable."""
    if not sys.modules.get("torch"):
        return None
    from surfmove._torch import weights_digest

    return weights_digest(network)
