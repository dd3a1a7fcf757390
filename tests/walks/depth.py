"""By default the widest walks take a fixed sample, to stay quick. FMEA_WALK=full takes all."""

import os

IS_FULL = os.environ.get("FMEA_WALK") == "full"


def in_turn(choices, turn):
    """All the choices in a full walk, and otherwise the one whose turn it is."""
    return list(choices) if IS_FULL else [choices[turn % len(choices)]]


def one_in(step, choices, start=0):
    """All the choices in a full walk, and otherwise one in every `step`."""
    return list(choices) if IS_FULL else list(choices)[start % step :: step]
