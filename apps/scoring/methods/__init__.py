"""The ranking methods. Each module of this package lists its own in `METHODS`."""

from importlib import import_module
from pkgutil import iter_modules

from apps.scoring.methods.base import Method

BURDEN = "rpn2"
"""The one method that scores the fix rather than the risk, and so applies under every model."""

# Programs read the scores in this order. Newer methods follow.
_RELEASED = (
    *("rpn1", "rpn2", "rpn3", "classic", "grey_equal", "grey_fuzzy_ahp"),
    *("fuzzy_topsis", "promethee", "ahp_rpn", "action_priority"),
)
_FOUND: dict[str, Method] = {
    method.key: method
    for module in iter_modules(__path__)
    for method in getattr(import_module(f"{__name__}.{module.name}"), "METHODS", ())
}
METHODS = {key: _FOUND[key] for key in (*_RELEASED, *_FOUND)}
WEIGHTED_METHODS = tuple(key for key, method in METHODS.items() if method.weights)
SIMULATED_METHODS = tuple(key for key, method in METHODS.items() if method.simulated)
