"""The sheet's columns. A cell holds text, and a column's choices say which texts it takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.vocabulary import words_of
from apps.library.risk_models.base import WordedFactor
from apps.projects.models import Element, FailureMode
from apps.projects.text_fields import FOR_THE_RECORD, shown_in_project
from apps.rating.severity import factor_of, severity_first
from apps.workspace.sheet.viewpoint import Viewpoint, Whose

RATING, AFTER = "rating.", "after."
TEXT, OWNER, DUE, STATUS = "action.text", "action.owner", "action.due_on", "action.status"
ACTION_FIELDS = (TEXT, OWNER, DUE, STATUS)
WORK_ELEMENT, FUNCTION, SYMBOL = "structure.work_element", "structure.function", "structure.symbol"
PLACE_FIELDS = (WORK_ELEMENT, FUNCTION, SYMBOL)
SCORE, OUTCOME = "score", "outcome"
ALWAYS_SHOWN = ("ref", "name")
BEHIND_THE_ACTION = {"exposed", "notes", *FOR_THE_RECORD}
"""So that a laptop shows a row's hazard, rating and action without scrolling."""


@dataclass(frozen=True)
class Choice:
    value: str
    label: str
    description: str = ""
    code: str = ""
    """Another way to type it."""


@dataclass(frozen=True)
class Column:
    field: str
    label: str
    part: str
    """What it is about: text, structure, rating, action or after."""
    kind: str = "text"
    """Also: choice, date, and computed."""
    title: str = ""
    """The label in full."""
    choices: Sequence[Choice] = ()
    aliases: tuple[str, ...] = ()
    """Other headings under which it may be pasted."""

    @property
    def switch(self) -> str:
        """Columns that are shown and hidden together share it."""
        return self.part if self.part in ("rating", "after") and self.field != SCORE else self.field


def columns_for(view: Viewpoint) -> list[Column]:
    model, is_blind = view.model, view.project.is_blind
    texts = FailureMode.labelled(shown_in_project(view.project))
    with words_of():  # as an exported worksheet heads them
        plain = {name: str(label) for name, label in FailureMode.labelled(FailureMode.TEXT_FIELDS)}
    offered = {"item": [Choice(name, name) for name in view.project.offered_departments]}
    columns = [
        Column(name, str(label), "text", choices=offered.get(name, ()), aliases=(plain[name],))
        for name, label in texts
    ]
    factors = severity_first(model) if view.is_structured else model.factors
    leading = [each for each in columns if each.field not in BEHIND_THE_ACTION]
    if view.is_structured:
        leading = _with_structure(view, columns)
    columns, other_texts = leading, [each for each in columns if each not in leading]
    sees_ratings = view.rates or not is_blind
    whose = {
        Whose.OWN: "%(factor)s" if view.is_alone else _("My %(factor)s"),
        Whose.AGREED: _("Agreed %(factor)s"),
        Whose.TEAM: _("Team %(factor)s"),
    }[view.whose]
    if sees_ratings:
        columns += [_factor(RATING, each, whose) for each in factors]
    if not is_blind:
        label = _("%(score)s today") % {"score": model.score_name}
        columns.append(Column(SCORE, label, "rating", "computed", aliases=(str(model.score_name),)))
    owners = [Choice(each.label, each.label) for each in view.project.members.all()]
    statuses = [Choice(value, str(label)) for value, label in Action.Status.choices]
    columns += [
        Column(TEXT, _("Action"), "action"),
        Column(OWNER, _("Owner"), "action", choices=owners),
        Column(DUE, _("Due"), "action", "date", choices=_due_dates(view)),
        Column(STATUS, _("Status"), "action", "choice", choices=statuses),
    ]
    if sees_ratings:
        columns += [_factor(AFTER, each, _("%(factor)s after")) for each in factors]
    if not is_blind:
        label = _("%(factor)s after") % {"factor": model.score_name}
        columns.append(Column(OUTCOME, label, "after", "computed"))
    return columns + other_texts


def switches_of(columns: list[Column]) -> dict[str, str]:
    """What the reader can show or hide, with its name."""
    groups = {"rating": _("Ratings"), "after": _("Rating after the action")}
    optional = (each for each in columns if each.field not in ALWAYS_SHOWN)
    return {each.switch: groups.get(each.switch, each.label) for each in optional}


def shared_by(view: Viewpoint) -> dict[str, str]:
    """By field: what its cells belong to, and so are the same for."""
    if not view.is_structured:
        return {}
    of_failure = dict.fromkeys(("name", "effect", RATING + factor_of(view.model).key), "failure")
    return {"item": "step", FUNCTION: "function", SYMBOL: "function"} | of_failure


def _with_structure(view: Viewpoint, texts: list[Column]) -> list[Column]:
    """From the step to the cause, as a chain is read. Other texts wait behind the ratings."""
    project, own = view.project, {each.field: each for each in texts}
    work = project.elements.filter(level=Element.Level.WORK)
    origins = [Choice(label, label) for label in dict.fromkeys(each.label for each in work)]
    symbols = [Choice(s.symbol, s.symbol, s.meaning) for s in project.special_symbols.all()]
    return [
        own.pop("ref"),
        own.pop("item"),
        Column(FUNCTION, _("Function"), "structure"),
        Column(SYMBOL, _("Symbol"), "structure", title=_("Special symbol"), choices=symbols),
        own.pop("name"),
        own.pop("effect"),
        Column(WORK_ELEMENT, _("Work element"), "structure", choices=origins),
        own.pop("cause"),
        *(own[name] for name in own if name.endswith("controls")),
    ]


def _factor(prefix: str, factor: WordedFactor, wording: str) -> Column:
    choices = [
        Choice(
            str(level.rating),
            level.label,
            level.description,
            code=str(level.position) if isinstance(level.rating, str) else "",
        )
        for level in factor.levels
    ]
    return Column(
        prefix + factor.key,
        wording % {"factor": factor.letter},
        prefix.rstrip("."),
        "choice",
        title=wording % {"factor": factor.name},
        choices=choices,
        aliases=(factor.letter, factor.name) if prefix == RATING else (),
    )


def _due_dates(view: Viewpoint) -> list[Choice]:
    spans = {7: _("In a week"), 30: _("In a month")}
    spans |= {band.days: str(band.name) for band in view.model.band_list if band.days is not None}
    today = timezone.localdate()
    dates = {(today + timedelta(days=days)).isoformat(): spans[days] for days in sorted(spans)}
    return [Choice(day, day, why) for day, why in dates.items()]
