"""From scoring's arrays to the plain values of a result."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from apps.scoring.inputs import Floats, Ints


def nullable(values: Floats, letters: str = "") -> list[Any]:
    """With `letters`, each value is the place of one."""
    if letters:
        return [None if each is None else letters[int(each)] for each in nullable(values)]
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()


def ranks_or_none(ranks: Ints) -> list[int | None]:
    return [rank or None for rank in ranks.tolist()]


def by_row(columns: Mapping[str, Sequence[Any]], count: int) -> list[Any]:
    rows = zip(*columns.values(), strict=True) if columns else [()] * count
    return [dict(zip(columns, row, strict=True)) for row in rows]
