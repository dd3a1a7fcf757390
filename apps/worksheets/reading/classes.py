"""Checks the classes that a sheet gives its hazards, such as "High", against our bands."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.registry import WORDED_MODELS
from apps.scoring import inputs
from apps.scoring.panel import build_panel
from apps.scoring.scales import ACTION_CRITERIA
from apps.scoring.team import weigh_team
from apps.worksheets.grid.sheet import address
from apps.worksheets.reading import values
from apps.worksheets.reading.areas import Table
from apps.worksheets.reading.columns import AFTER, Column
from apps.worksheets.reading.ladders import band_ladders, band_word, holding, is_band_word
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Offer, excerpt
from apps.worksheets.reading.scales import Scale
from apps.worksheets.reading.telling import factors_of

_PRIORITY_MODEL = "action_priority"
_MOST_NAMED = 5


@dataclass
class _Stated:
    layout: Layout
    cell: str
    text: str
    positions: list[int]

    @property
    def word(self) -> str:
        return band_word(self.text)


def check_classes(tables: list[Table], main: Layout, scale: Scale) -> None:
    model = scale.model
    if not model.rules.has_own_levels:
        may_have_priority = _priority_column(main) or main.is_structured
        if main.factors != factors_of(_PRIORITY_MODEL) or not may_have_priority:
            return
        if model.key != _PRIORITY_MODEL:
            _propose_action_priority(main)
        settings = replace(model.settings, risk_model=_PRIORITY_MODEL)
        model = WORDED_MODELS[_PRIORITY_MODEL](settings, model.scale, model.kind, {})
    stated = [each for table in tables for each in _stated(table, scale)]
    if model.rules.letters:
        stated = [each for each in stated if is_band_word(each.text)]
    if not stated:
        return
    bands = _bands(model.settings, stated)
    wrong = _differing(model, stated, bands)
    other = "higher" if model.settings.on_boundary == "lower" else "lower"
    other_bands = _bands(replace(model.settings, on_boundary=other), stated)
    if len(_differing(model, stated, other_bands)) < len(wrong):
        _offer_the_boundary(main, other)
    names = [band.name for band in reversed(model.bands.values())]
    for at in wrong[:_MOST_NAMED]:
        message = _(
            "The file says “%(stated)s”, but these ratings give “%(band)s”. The ratings count."
        )
        said = {"stated": excerpt(stated[at].text, 40), "band": names[bands[at] - 1]}
        stated[at].layout.notes.doubt("class_differs", message % said, stated[at].cell)
    if wrong[_MOST_NAMED:]:
        message = _("The file's classes are not cut where ours are. Rows that differ: %(count)s.")
        main.notes.doubt("classes_differ", message % {"count": len(wrong)})


def _propose_action_priority(layout: Layout) -> None:
    name = WORDED_MODELS[_PRIORITY_MODEL].name
    message = _(
        "The worksheet has a column for the action priority. To rank by it, choose the risk "
        "model %(model)s."
    )
    if _priority_column(layout):
        layout.notes.info("action_priority", message % {"model": f"{name} ({_PRIORITY_MODEL})"})
    label = _("Rank by action priority")
    layout.notes.offers.append(Offer(label, "risk_model", _PRIORITY_MODEL))


def _offer_the_boundary(layout: Layout, rule: str) -> None:
    if rule == "lower":
        message = _("The file's classes fit better if a score on a boundary takes the lower band.")
    else:
        message = _("The file's classes fit better if a score on a boundary takes the higher band.")
    layout.notes.doubt("other_boundary", f"{message} (on_boundary: {rule})")
    layout.notes.offers.append(Offer(_("Use the file's rule for boundaries"), "on_boundary", rule))


def _of_the_first_block(layout: Layout) -> list[Column]:
    """The columns without a role, short of the ratings after the action."""
    after = layout.indexes(*(factor + AFTER for factor in layout.factors))
    start = min(layout.indexes(*layout.factors), default=0)
    end = min((index for index in after if index > start), default=layout.columns[-1].index + 1)
    return [c for c in layout.having("extra", "ignore") if c.index < end and not c.says("after")]


def _priority_column(layout: Layout) -> Column | None:
    return next((c for c in _of_the_first_block(layout) if c.meaning.has("priority")), None)


def _class_column(layout: Layout) -> Column | None:
    last = max(layout.indexes(*layout.factors, "rpn"), default=0)
    for column in _of_the_first_block(layout):
        texts = set(column.sample.values())
        if not texts or column.is_numeric or column.role == "ignore":
            continue
        is_headed = column.meaning.has("other", "rpn", "name")
        is_next = column.index == last + 1
        if (is_headed or is_next) and all(map(is_band_word, texts)):
            return column
        if is_headed and is_next and len(texts) < 8:
            return column
    return None


def _stated(table: Table, scale: Scale) -> list[_Stated]:
    layout, found = table.layout, []
    has_bands = scale.model.rules.has_own_levels
    column = _class_column(layout) if has_bands else _priority_column(layout)
    by_band = layout.having("rpn") if has_bands and len(layout.blocks()) == 1 else []
    for at, mode in zip(table.rows, table.modes, strict=True) if column or by_band[1:] else ():
        ratings = list(mode.get("ratings", {}).values())
        if len(ratings) != 1 or len(ratings[0]) < len(scale.levels):
            continue
        own = column or next(
            (c for c in by_band if values.number(layout.sheet.shown(at, c.index))), None
        )
        text = own and (layout.sheet.shown(at, own.index) if column else own.heading.text)
        if own and text and band_word(text) and not values.is_error(text):
            positions = [levels.index(ratings[0][f]) + 1 for f, levels in scale.levels.items()]
            found.append(_Stated(layout, address(at, own.index), text, positions))
    return found


def _bands(settings: inputs.Settings, stated: list[_Stated]) -> list[int]:
    """Counted from 1, the mildest."""
    ratings = np.array([[each.positions for each in stated]])
    refs = list(map(str, range(len(stated))))
    actions = inputs.Actions.blank(1, [], len(ACTION_CRITERIA), ratings.shape[-1])
    study = inputs.Study(settings, [inputs.Member("")], refs, ratings, actions)
    found = settings.model.assess(build_panel(study, weigh_team(study)))
    return [len(settings.model.bands) - band for band in found.bands.tolist()]


def _differing(model: WordedModel, stated: list[_Stated], bands: list[int]) -> list[int]:
    words = [each.word for each in stated]
    ladders = [
        ladder
        for ladder in holding(band_ladders(model.key), words)
        if max(ladder.values()) == len(model.bands)
    ]
    if ladders:
        found = (
            [at for at, word in enumerate(words) if each[word] != bands[at]] for each in ladders
        )
        return min(found, key=len)
    # Words that are not known mean the band that most of their rows are in, and back.
    by_word: dict[str, Counter[int]] = defaultdict(Counter)
    by_band: dict[int, Counter[str]] = defaultdict(Counter)
    for word, band in zip(words, bands, strict=True):
        by_word[word][band] += 1
        by_band[band][word] += 1
    return [
        at
        for at, (word, band) in enumerate(zip(words, bands, strict=True))
        if by_word[word].most_common(1)[0][0] != band or by_band[band].most_common(1)[0][0] != word
    ]
