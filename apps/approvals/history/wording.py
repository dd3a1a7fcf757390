"""History entries in the reader's language: levels, choices and people as words, never as ids."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any

from django.apps import apps
from django.db import models
from django.utils import formats
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.lookups import is_id
from apps.core.models import Change, Image
from apps.core.moments import moment
from apps.library.builtin import COMPARISON_TERMS
from apps.library.definitions import Criterion, worded_scale
from apps.library.models import ActionCriterion, CompetenceCriterion, Hazard, Question
from apps.library.risk_models.definition import definition_lines
from apps.library.risk_models.factors import FACTORS
from apps.library.risk_models.registry import WORDED_MODELS
from apps.projects.models import (
    AgreedRating,
    Chapter,
    Comparison,
    FailureMode,
    Member,
    Project,
    Revision,
    Round,
    department_name,
    person_in_words,
)
from apps.projects.models.structure import Element, Failure, Function, Node
from apps.reuse.checklists import in_readers_language
from apps.reuse.models import ChecklistAnswer
from apps.scoring.scales import RATING_SCALES

_CRITERIA_DEFINITIONS = ("action_criteria_definition", "competence_criteria_definition")
# What a service logs beside a record's own fields.
_EXTRA_NAMES = {
    "checked_on": _("checked on"),
    "attached": _("attached to a foundation"),
    "differences_taken": _("differences taken"),
    "differences_declined": _("differences declined"),
    "of_revision": _("the foundation's revision"),
    "linked_to": _("belongs to"),
    "members": _("members"),
    "vote_share": _("weight of the vote, in per cent"),
    "failure_modes": _("failure modes"),
    "with_ratings": _("copied with ratings"),
}
# The entry's heading says these already, or they mean nothing to a reader.
_UNSPOKEN = {
    "failure_mode",
    "action",
    "member",
    "expert",
    "revision",
    "round",
    "image",
    "copied_from",
    "agreed_at",
    "ended_at",
}


@dataclass(frozen=True)
class Difference:
    """An empty side means that there was, or is, no value."""

    name: str
    before: str
    after: str


@dataclass(frozen=True)
class Entry:
    change: Change
    who: str
    what: str
    label: str
    rater: str
    differences: list[Difference]


def describe(project: Project, changes: Iterable[Change]) -> list[Entry]:
    """Word one page of `list_changes`, in a fixed number of queries."""
    changes = list(changes)
    words = Words(project, changes)
    return [words.entry(change) for change in changes]


def what_happened(change: Change) -> str:
    model = apps.get_model(change.subject)
    sentence = {
        Change.Verb.CREATE.value: gettext("%(record)s added"),
        Change.Verb.UPDATE.value: gettext("%(record)s changed"),
        Change.Verb.DELETE.value: gettext("%(record)s removed"),
    }[change.verb]
    if model is AgreedRating and change.verb == Change.Verb.UPDATE:  # its only change
        sentence = gettext("Agreed rating ended")
    return str(capfirst(sentence % {"record": model._meta.verbose_name}))


def label_of(change: Change) -> str:
    """What the entry is about. Labels are stored in English, where we wrote them."""
    model = apps.get_model(change.subject)
    if model is Comparison:
        # It ends in the criteria's keys, which the differences put in words.
        return change.label.rpartition(": ")[0]
    if model in (Round, Revision):
        return str(model(number=int(change.label.split()[-1])))
    if model in (ActionCriterion, CompetenceCriterion, Hazard, Question):
        return gettext(change.label)
    if model is ChecklistAnswer:
        return in_readers_language(change.label)
    return change.label


def plain(value: Any, field: Any = None) -> str:
    """A stored JSON value as people read it, going by its model field if it has one."""
    if value is None or value == "":
        return ""
    if field is Project._meta.get_field("people"):
        return "; ".join(map(person_in_words, value))
    if related := getattr(field, "related_model", None):
        return gettext("Picture") + f" [{value[:6]}]" if related is Image else gettext("Yes")
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if isinstance(value, dict):
        parts = (
            (FACTORS[key].name if key in FACTORS else key.replace("_", " "), plain(part))
            for key, part in value.items()
        )
        return "; ".join(f"{name}: {part}" for name, part in parts)
    if isinstance(value, list):
        return ", ".join(map(plain, value))
    if getattr(field, "choices", None):
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(field, models.DateTimeField):
        return moment(datetime.fromisoformat(str(value)))
    if isinstance(field, models.DateField):
        return formats.localize(date.fromisoformat(str(value)))
    return str(formats.localize(value))


class Words:
    def __init__(self, project: Project, changes: Sequence[Change]) -> None:
        self.project = project
        self.model = project.worded_model
        self.factors = {factor.field: factor for factor in self.model.factors}
        team = list(project.members.all())
        self.members = {member.pk: member.label for member in team}
        self.namesakes = [member for member in team if member.mark]
        self.changes = changes

    @cached_property
    def former_members(self) -> dict[int | None, str]:
        removals = Change.objects.filter(
            project_id=self.project.pk, subject=Member._meta.label_lower, verb=Change.Verb.DELETE
        )
        return dict(removals.values_list("subject_id", "label"))

    @cached_property
    def compared(self) -> dict[int, str]:
        """The failure modes that comparisons on this page name."""
        ids = {
            value
            for change in self.changes
            for side in (change.before, change.after)
            for value in (side.get("first"), side.get("second"))
            if isinstance(value, int)
        }
        rows = FailureMode.with_deleted.filter(project=self.project, pk__in=ids)
        return {row.pk: str(row) for row in rows}

    @cached_property
    def nodes(self) -> dict[tuple[type[Node], int], str]:
        """The parts of the structure that entries on this page may name."""
        sides = (side for change in self.changes for side in (change.before, change.after))
        ids = {value for side in sides for value in side.values() if is_id(value)}
        return {
            (model, node.pk): str(node)
            for model in (Element, Function, Failure)
            for node in model.with_deleted.filter(project=self.project, pk__in=ids)
        }

    @cached_property
    def criteria(self) -> dict[str | None, str]:
        own = (*self.project.action_criteria, *self.project.competence_criteria)
        names: dict[str | None, str] = {key: str(each.name) for key, each in FACTORS.items()}
        return names | {criterion.key: criterion.name for criterion in own}

    def entry(self, change: Change) -> Entry:
        model = apps.get_model(change.subject)
        differences = []
        for name in _in_field_order(model, change.before | change.after):
            before, after = change.before.get(name), change.after.get(name)
            is_default = change.verb != Change.Verb.UPDATE and (before is False or after is False)
            if model is Comparison and name in ("first", "second"):
                before, after = (self.criteria.get(key, key) for key in (before, after))
            if name not in _UNSPOKEN and not is_default:
                differences += self._differences(_field(model, name), name, before, after)
        who, label = change.actor_name or gettext("The system"), label_of(change)
        for member in self.namesakes:
            if change.actor_id and (member.user_id, member.name) == (change.actor_id, who):
                who = member.label
            if model is Member and (member.pk, member.name) == (change.subject_id, label):
                label = member.label
        return Entry(
            change,
            who=who,
            what=what_happened(change),
            label=label,
            rater=self._member(change.rater_id),
            differences=differences,
        )

    def _differences(self, field: Any, name: str, before: Any, after: Any) -> list[Difference]:
        if name == "position" and None in (before, after):
            return []
        if name == "position":
            before, after = before + 1, after + 1
        if name in ("scores", "competence"):
            return self._by_criterion(name, before or {}, after or {})
        label = field.verbose_name if field else _EXTRA_NAMES.get(name, name.replace("_", " "))
        if name in self.factors:
            label = self.factors[name].name
        sides = (self._value(field, name, before), self._value(field, name, after))
        return [Difference(str(capfirst(label)), *sides)]

    def _by_criterion(self, name: str, before: Any, after: Any) -> list[Difference]:
        is_burden = name == "scores"
        criteria = self.project.action_criteria if is_burden else self.project.competence_criteria

        def answer(criterion: Criterion, score: float | None) -> str:
            if score is None:
                return ""
            step = score * 4 if is_burden else score - 1
            return criterion.answers[int(step)] if step in range(5) else plain(score)

        return [
            Difference(one.name, answer(one, before.get(one.key)), answer(one, after.get(one.key)))
            for one in criteria
            if before.get(one.key) != after.get(one.key)
        ]

    def _value(self, field: Any, name: str, value: Any) -> str:
        if value is None:
            return ""
        if name == "harm":
            name = self.model.severity.field
        if name in self.factors and 1 <= value <= len(self.factors[name].levels):
            level = self.factors[name].level(value)
            return f"{level.label} ({level.description})" if level.description else level.label
        if name == "competence_answers":
            names = {one.key: one.name for one in self.project.competence_criteria}
            return plain({str(names.get(key, key)): answer for key, answer in value.items()})
        if name == "chapters_left_out":
            return ", ".join(str(Chapter(key).label) for key in value)
        if name == "departments_left_out":
            return ", ".join(map(department_name, value))
        if name == "term":
            return str(COMPARISON_TERMS.get(value, value))
        if name == "rating_scale" and value in RATING_SCALES:
            return worded_scale(value, None, self.project.kind).name
        if name == "rating_scale" and value == self.project.rating_scale:
            return self.model.scale.name
        if name == "risk_model" and value in WORDED_MODELS:
            return str(WORDED_MODELS[value].name)
        if name == "model_definition":
            return "; ".join(f"{part}: {text}" for part, text in definition_lines(value).items())
        if name == "scale_definition":
            return str(value["name"])
        if name in _CRITERIA_DEFINITIONS:
            return ", ".join(self._criterion_name(each) for each in value)
        if name == "checked_on":
            return plain(value, models.DateField())
        if field is None or not field.many_to_one or name == "logo":
            return plain(value, field)
        if field.related_model is Member:
            return self._member(value)
        if field.related_model is FailureMode:
            return self.compared.get(value, "")
        if issubclass(field.related_model, Node):
            return self.nodes.get((field.related_model, value), "")
        return gettext("Yes")

    def _criterion_name(self, definition: dict[str, Any]) -> str:
        return str(
            definition.get("name") or self.criteria.get(definition["key"], definition["key"])
        )

    def _member(self, pk: int | None) -> str:
        if not pk:
            return ""
        return self.members.get(pk) or self.former_members.get(pk) or gettext("A former member")


def _field(model: type[models.Model], name: str) -> Any:
    return next((field for field in model._meta.concrete_fields if field.name == name), None)


def _in_field_order(model: type[models.Model], names: Iterable[str]) -> list[str]:
    """PostgreSQL hands JSON keys back in an order of its own."""
    places = {field.name: place for place, field in enumerate(model._meta.fields)}
    return sorted(names, key=lambda name: (places.get(name, len(places)), name))
