"""Panels and tallies as bytes, to pass between workers. Plain arrays: nothing is unpickled."""

from dataclasses import fields
from io import BytesIO
from typing import Any

import numpy as np

from apps.scoring.inputs import Actions, Settings
from apps.scoring.panel import Panel
from apps.scoring.sensitivity.simulation import Tally

_NESTED = ("settings", "pooled_weights", "actions")
_FLAT = [field.name for field in fields(Panel) if field.init and field.name not in _NESTED]


def pack_panel(panel: Panel) -> bytes:
    """Without its settings, which the caller keeps."""
    return _pack(
        {name: getattr(panel, name) for name in _FLAT}
        | {f"pooled.{key}": weights for key, weights in panel.pooled_weights.items()}
        | {f"actions.{name}": array for name, array in vars(panel.actions).items()}
    )


def unpack_panel(packed: bytes, settings: Settings) -> Panel:
    arrays = _unpack(packed)

    def under(prefix: str) -> dict[str, Any]:
        return {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}

    return Panel(
        settings=settings,
        pooled_weights=under("pooled."),
        actions=Actions(**under("actions.")),
        **{name: arrays[name] for name in _FLAT},
    )


def pack_tally(tally: Tally) -> bytes:
    """Sorted, a row's ranks rise by mostly 0 or 1, which packs many times smaller."""
    rises = np.diff(np.sort(tally.ranks, axis=1), axis=1, prepend=np.uint16(0))
    return _pack({"rises": rises, "act_now": tally.act_now})


def unpack_tally(packed: bytes) -> Tally:
    arrays = _unpack(packed)
    return Tally(arrays["rises"].cumsum(axis=1, dtype=np.uint16), arrays["act_now"])


def _pack(arrays: dict[str, Any]) -> bytes:
    output = BytesIO()
    np.savez_compressed(output, **arrays)
    return output.getvalue()


def _unpack(packed: bytes) -> dict[str, Any]:
    with np.load(BytesIO(packed), allow_pickle=False) as arrays:
        return {name: array[()] for name, array in arrays.items()}
