"""Asks where the rating columns are not clear, and names a shape that cannot be read."""

import re
from itertools import islice

from django.utils.translation import gettext as _

from apps.core import limits
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.registry import worded_model
from apps.scoring.inputs import Settings
from apps.worksheets.grid.sheet import Row, address
from apps.worksheets.reading import values
from apps.worksheets.reading.columns import (
    CONVINCING,
    ROLES,
    Column,
    agreement,
    products,
    roles_under,
)
from apps.worksheets.reading.factors import summands
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Offer, excerpt
from apps.worksheets.reading.telling import DEFAULT_MODEL, factors_of
from apps.worksheets.reading.vocabulary import ALL_FACTORS, SUBJECTS, meaning, titled_models

_THREE = re.compile(r"\d\d?(?:\s*[/×x*]\s*\d\d?){2}(?:\s*=\s*\d+)?")
_ROWS_SEARCHED = 40
_MOST_LISTED = 40


def check_factors(layout: Layout, model: WordedModel, *, model_is_given: bool) -> None:
    blocks = layout.blocks()
    if len(blocks) > limits.MEMBERS:
        message = _("A team has at most %(limit)d people.") % {"limit": limits.MEMBERS}
        layout.notes.problem("too_many_members", message)
    if not layout.is_complete:
        _explain_the_shape(layout)
    missing = [key for key in layout.factors if any(key not in each for each in blocks.values())]
    if missing or not blocks:
        _ask_for_columns(layout, model, missing)
        return
    block = next(iter(blocks.values()))
    _ask_for_the_first_block(layout, block)
    if layout.rivals:
        _ask_for_the_model(layout)
    elif len(block) == 2 and not model_is_given:
        _ask_for_a_third_factor(layout, model, block)
    _doubt_weak_headers(layout, model, block)


def _listed(columns: list[Column]) -> str:
    return ", ".join(f"{c.letter} “{excerpt(c.heading.text, 40)}”" for c in columns[:_MOST_LISTED])


def _unexplained(layout: Layout) -> list[Column]:
    explained = {*layout.chosen, *summands(layout.columns)}
    return [column for column in layout.having("extra") if column not in explained]


def has_unexplained_ratings(layout: Layout) -> bool:
    return any(c.is_worded or (c.is_numeric and c.heading.text) for c in _unexplained(layout))


def _ask_for_columns(layout: Layout, model: WordedModel, missing: list[str]) -> None:
    names = [str(roles_under(model)[key]).lower() for key in missing or layout.factors]
    factors = (
        _("%(others)s and %(last)s") % {"others": ", ".join(names[:-1]), "last": names[-1]}
        if names[1:]
        else names[0]
    )
    if missing or has_unexplained_ratings(layout):
        message = (
            _("No header was understood as %(factors)s. Say which column holds each.")
            if names[1:]
            else _("No header was understood as %(factors)s. Say which column holds it.")
        )
        sentences = [message % {"factors": factors}]
    else:
        sentences = [_("No columns for %(factors)s were recognised.") % {"factors": factors}]
    if worded := [column for column in _unexplained(layout) if column.is_worded]:
        words = dict.fromkeys(text for column in worded for text in column.sample.values())
        sentences.append(
            _("Columns %(columns)s hold ratings in words: %(words)s. Say what the words mean.")
            % {"columns": _listed(worded), "words": excerpt(", ".join(words), 120)}
        )
    if headed := [column for column in layout.columns if column.heading.text]:
        sentences.append(_("The headers are: %(headers)s.") % {"headers": _listed(headed)})
    layout.notes.problem(f"no_{missing[0]}" if missing else "no_ratings", " ".join(sentences))


def _ask_for_the_first_block(layout: Layout, block: dict[str, Column]) -> None:
    """Ratings after the action must not stand in for first ones that were not understood."""
    actions = layout.indexes("action", "taken")
    action = min(actions, default=layout.columns[-1].index)
    late = [
        c
        for c in block.values()
        if c not in layout.chosen and (c.says("after") or c.index > action)
    ]
    start = min((c.index if c.says("after") else action for c in late), default=0)
    earlier = [
        c
        for c in _unexplained(layout)
        if c.index < start and (c.is_worded or (c.is_numeric and c.fits_a_scale))
    ]
    if late and len(earlier) >= len(late):
        message = _(
            "Columns %(late)s seem to be after the action. Say which factor each of these columns "
            "holds: %(earlier)s."
        )
        layout.notes.problem(
            "which_block", message % {"late": _listed(late), "earlier": _listed(earlier)}
        )


def _offer(layout: Layout, key: str) -> str:
    model = worded_model({"rating_scale": Settings().rating_scale.key, "risk_model": key}, None, "")
    label = _("Read as %(factors)s") % {"factors": model.factor_list}
    layout.notes.offers.append(Offer(label, "risk_model", key))
    return f"{model.name} ({key})"


def _ask_for_the_model(layout: Layout) -> None:
    models = ", ".join(_offer(layout, key) for key in (layout.model, *layout.rivals))
    message = _("Columns %(columns)s fit more than one risk model. Choose one: %(models)s.")
    said = {"columns": _listed(layout.having(*layout.factors)), "models": models}
    layout.notes.problem("which_model", message % said)


def _ask_for_a_third_factor(layout: Layout, model: WordedModel, block: dict[str, Column]) -> None:
    """A product that fits points to a column, but does not say which factor that is."""
    factors, scores = list(block.values()), [c for c in layout.columns if c.is_numeric][:30]
    others = [c for c in _unexplained(layout) if c.is_numeric and {*c.numbers.values()} != {1}][:30]
    thirds = [
        column
        for column in others
        if column.fits_a_scale
        and any(
            agreement(s, [*factors, column]) >= CONVINCING > agreement(s, factors)
            for s in scores
            if s is not column
        )
    ]
    stated = layout.having("rpn")
    is_borne_out = any(agreement(score, factors) >= CONVINCING for score in stated)
    if not (thirds or is_borne_out):
        near = range(min(c.index for c in factors) - 1, max(c.index for c in factors) + 2)
        thirds = [
            c
            for c in others
            if c.fits_a_scale
            and (
                c.meaning.has(*(set(ALL_FACTORS) - {*block}))
                or (c.index in near and not c.meaning.names_a_column)
            )
        ] or [
            c for c in layout.columns if c not in layout.chosen and _is_a_worded_factor(c, layout)
        ]
    if thirds:
        message = _(
            "A third factor may stand in %(columns)s. Say which factor it is or, to rank without "
            "it, choose the risk model %(model)s."
        )
        layout.notes.problem(
            "which_model",
            message % {"columns": _listed(thirds), "model": _offer(layout, model.key)},
        )
    elif not is_borne_out and any(_is_a_multiple(score, factors) for score in stated):
        message = _(
            "The score in %(columns)s has a third factor, for which no header was understood. Say "
            "which column holds it or, to rank without it, choose the risk model %(model)s."
        )
        layout.notes.problem(
            "which_model",
            message % {"columns": _listed(stated), "model": _offer(layout, model.key)},
        )
    elif _is_an_unfinished_fmea(layout, model, factors):
        (key,) = set(factors_of(DEFAULT_MODEL)) - {*block}
        message = _(
            "This looks like an FMEA on ten points, yet no %(factor)s column was recognised among "
            "%(headers)s. Say which it is or, to rank without it, choose the risk model %(model)s."
        )
        said = {"factor": str(ROLES[key]).lower(), "headers": _listed(layout.columns)}
        layout.notes.problem(f"no_{key}", message % (said | {"model": _offer(layout, model.key)}))


def _is_an_unfinished_fmea(layout: Layout, model: WordedModel, factors: list[Column]) -> bool:
    """It speaks of failure modes, and has more levels than a matrix, and no score of just two."""
    title = " ".join([layout.title, *(column.heading.text for column in layout.columns)])
    top = Settings(risk_model=model.key).model.factors[0].levels[-1].value
    is_long = any(c.fits_a_scale and max(c.numbers.values()) > top for c in factors)
    is_scored = any(agreement(score, factors) >= CONVINCING for score in layout.having("rpn"))
    return DEFAULT_MODEL in titled_models(title) and is_long and not is_scored


def _is_a_worded_factor(column: Column, layout: Layout) -> bool:
    """A factor's name over words such as "Good" and "Poor". Over longer texts it is the control."""
    others = (
        key for key in ALL_FACTORS if key not in layout.factors and SUBJECTS[key] == "controls"
    )
    is_named = column.meaning.has(*others, strong=True) and not column.meaning.has("controls")
    return is_named and 0 < column.mean_length < 10


def _is_a_multiple(score: Column, factors: list[Column]) -> bool:
    times = [score.numbers[at] / n for at, n in products(factors).items() if score.numbers.get(at)]
    return bool(times) and all(ratio == int(ratio) for ratio in times)


def _doubt_weak_headers(layout: Layout, model: WordedModel, block: dict[str, Column]) -> None:
    for factor, column in block.items():
        is_a_control = SUBJECTS[factor] == "controls" and column.meaning.has("controls")
        if (
            is_a_control
            and not column.meaning.has(factor, strong=True)
            and column.meaning.has(factor)
            and column not in layout.chosen
        ):
            message = _("Column %(column)s was read as “%(factor)s”, with 1 as the best.")
            layout.notes.doubt(
                "weak_header",
                message % {"column": _listed([column]), "factor": roles_under(model)[factor]},
            )


def _explain_the_shape(layout: Layout) -> None:
    notes = layout.notes
    for column in layout.columns:
        together = [at for at, text in column.sample.items() if _THREE.fullmatch(text)]
        if 2 * len(together) > len(column.sample) and not column.meaning.has("due"):
            notes.problem(
                "one_cell",
                _("The three ratings share one cell. Give each of them a column of its own."),
                address(together[0], column.index),
            )
            return
    rows = islice(layout.sheet.rows.values(), _ROWS_SEARCHED)
    if len({factor for row in rows for factor in _factors_rated_along(row)}) > 2:
        notes.problem(
            "transposed",
            _(
                "The factors are rows here. Transpose the table, so that each failure mode "
                "is a row."
            ),
        )


def _factors_rated_along(row: Row) -> list[str]:
    label, *cells = row.values()
    if not cells or any(values.number(text) is None for text in cells):
        return []
    return [factor for factor in ALL_FACTORS if meaning(label).has(factor, strong=True)]
