"""Lays out a failure net, effects ← failure mode ← causes: across, or downwards for a phone."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import accumulate, takewhile
from typing import Any

from django.utils.translation import gettext as _

from apps.library.risk_models.base import WordedModel
from apps.results.schema import FailureModeResult
from apps.results.wording import PRIORITY_LABELS
from apps.structure.pages.lines import origin_of
from apps.structure.tree import Chain, FailureNode

FONT, LINE, PADDING, GAP = 14, 19, 10, 10
MOST_LINES = 12
"""Of one text in a box. The list under the picture has all of it."""
_JOIN = PADDING + LINE // 2
"""Arrows meet a box beside its first line, so a long list of causes hides nothing."""


@dataclass(frozen=True)
class Card:
    role: str
    title: str
    text: str
    note: str = ""
    band: str = ""
    colour: str = "grey"


@dataclass(frozen=True)
class Box:
    card: Card
    x: int
    y: int
    width: int
    rows: list[tuple[str, str]]
    """Each line's class and text."""

    @property
    def height(self) -> int:
        return len(self.rows) * LINE + 2 * PADDING

    @property
    def bottom(self) -> int:
        return self.y + self.height

    @property
    def texts(self) -> list[tuple[str, int, str]]:
        """Class, baseline and text, from the box's corner."""
        return [(role, PADDING + FONT + n * LINE, text) for n, (role, text) in enumerate(self.rows)]


@dataclass(frozen=True)
class Picture:
    width: int
    boxes: list[Box]
    lines: list[str]
    """SVG paths."""

    @property
    def height(self) -> int:
        return max(box.bottom for box in self.boxes) + 2


@dataclass(frozen=True)
class Net:
    failure: FailureNode
    effects: list[Card]
    middle: Card
    causes: list[Card]

    @property
    def across(self) -> Picture:
        effects = _column(self.effects, 2, 2, 280)
        [middle] = _column([self.middle], 346, 2, 280)
        causes = _column(self.causes, 690, 2, 388)
        y = middle.y + _JOIN
        lines = [f"M346 {y}H314V{box.y + _JOIN}H284{_LEFT}" for box in effects]
        lines += [f"M690 {box.y + _JOIN}H658V{y}H628{_LEFT}" for box in causes]
        return Picture(1080, [*effects, middle, *causes], lines)

    @property
    def downwards(self) -> Picture:
        effects = _column(self.effects, 34, 2, 294)
        [middle] = _column([self.middle], 2, effects[-1].bottom + 2 * GAP, 326)
        causes = _column(self.causes, 34, middle.bottom + 2 * GAP, 294)
        lines = [f"M14 {middle.y}V{box.y + _JOIN}H32{_RIGHT}" for box in effects]
        lines += [f"M34 {box.y + _JOIN}H14V{middle.bottom + 2}{_UP}" for box in causes]
        return Picture(330, [*effects, middle, *causes], lines)


_LEFT, _RIGHT, _UP = "m7 -5l-7 5l7 5", "m-7 -5l7 5l-7 5", "m-5 7l5 -7l5 7"


def net_of(
    failure: FailureNode, model: WordedModel, results: Mapping[Any, FailureModeResult]
) -> Net:
    effects = [Card("effect", _("Effect"), text) for text in failure.effects]
    causes = [_cause(chain, model, results.get(chain.id)) for chain in failure.chains]
    return Net(
        failure,
        effects or [Card("missing", _("Effect"), _("No effect yet"))],
        Card("failure", _("Failure mode"), failure.name),
        causes or [Card("missing", _("Cause"), _("No cause yet"))],
    )


def _cause(chain: Chain, model: WordedModel, result: FailureModeResult | None) -> Card:
    row = chain.row
    role, text = ("cause", row.cause) if row.cause else ("missing", _("No cause yet"))
    card = Card(role, f"{_('Cause')} {row.ref}", text, origin_of(chain))
    if result is None:
        return card
    band = model.bands.get(result["today"]["band"] or "")
    said = [band.name if band else PRIORITY_LABELS["unrated"]]
    if 0 < result["today"]["raters"] < result["today"]["team_size"]:
        said.append(_("%(raters)s of %(team_size)s rated") % result["today"])
    said += [_("Flagged")] * result["flagged"] + [_("Overlooked")] * result["overlooked"]
    return replace(card, band=" · ".join(map(str, said)), colour=band.colour if band else "grey")


def _column(cards: list[Card], x: int, y: int, width: int) -> list[Box]:
    boxes = []
    for card in cards:
        parts = {"title": card.title, "text": card.text, "note": card.note, "standing": card.band}
        rows = [(role, row) for role, text in parts.items() for row in wrapped(text, width)]
        boxes.append(Box(card, x, y, width, rows))
        y = boxes[-1].bottom + GAP
    return boxes


def wrapped(text: str, width: int) -> list[str]:
    """SVG wraps nothing itself. Letters are taken as wide as in the widest of the usual fonts."""
    room, rest = (width - 2 * PADDING) / FONT, " ".join(text.split())
    rows: list[str] = []
    while rest and len(rows) < MOST_LINES:
        end = sum(1 for _used in takewhile(lambda used: used <= room, accumulate(map(_ems, rest))))
        if end < len(rest) and " " in rest[: end + 1]:
            end = rest.rindex(" ", 0, end + 1)
        rows.append(rest[:end])
        rest = rest[end:].lstrip()
    if rest:
        rows[-1] = f"{rows[-1][:-2]}…"
    return rows


def _ems(letter: str) -> float:
    if letter in "mwMW@%—…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.1
    if letter in " iıljtfr.,:;'!I":
        return 0.4
    return 0.8 if letter.isupper() else 0.66
