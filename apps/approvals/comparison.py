"""What differs between two snapshots of a project, in the reader's words."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import Model
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.actions.models import Action
from apps.approvals.history.wording import Difference, plain
from apps.approvals.outline import Facts
from apps.approvals.sheets import Sheet
from apps.approvals.snapshots import Snapshot
from apps.core.figures import format_score
from apps.exchange import columns
from apps.exchange.studyfile import schema
from apps.library.risk_models.base import Score, WordedModel
from apps.projects.models import FailureMode, Member, Project, person_in_words
from apps.projects.namesakes import labels_of
from apps.results.methods import METHOD_NAMES
from apps.results.schema import FailureModeResult
from apps.results.wording import band_name, criterion_name
from apps.scoring.methods import BURDEN

T = TypeVar("T")

COUNT_NAMES = {
    "failure_modes": gettext_lazy("Failure modes"),
    "act_now": gettext_lazy("Act now, before actions"),
    "act_now_today": gettext_lazy("Still “act now”"),
    "flagged": gettext_lazy("Flagged"),
    "overlooked": gettext_lazy("Overlooked"),
    "unrated": gettext_lazy("Unrated"),
}


@dataclass(frozen=True)
class Group:
    """The differences in one thing, such as a member or an action."""

    title: str
    state: str
    """One of added, removed and changed."""
    differences: list[Difference]
    parts: list["Group"] = field(default_factory=list)
    standings: list[tuple[FailureModeResult, WordedModel]] = field(default_factory=list)
    """Of a failure mode: its result on each side that has it, with that side's risk model."""


@dataclass(frozen=True)
class _Thing:
    key: str
    title: str
    facts: Facts


@dataclass(frozen=True)
class RevisionComparison:
    old: Snapshot
    new: Snapshot

    @property
    def counts(self) -> list[Difference]:
        old, new = (dict(side.result["counts"]) for side in (self.old, self.new))
        return [
            Difference(str(name), str(old[key]), str(new[key]))
            for key, name in COUNT_NAMES.items()
            if key != "overlooked" or old[key] or new[key]
        ]

    @cached_property
    def settings(self) -> list[Difference]:
        return _differences(_project_facts(self.old), _project_facts(self.new))

    @cached_property
    def team(self) -> list[Group]:
        old, new = (
            [_Thing(one.id, one.name, self._member_facts(side, one)) for one in side.head.people]
            for side in (self.old, self.new)
        )
        return _groups(old, new)

    @cached_property
    def structure(self) -> list[Group]:
        old, new = ([_Thing(*n) for n in side.outline.nodes()] for side in (self.old, self.new))
        return _groups(old, new)

    @cached_property
    def changed_rows(self) -> list[tuple[int | None, int | None]]:
        """Places in the old and the new worksheet. Those that only moved in score come last."""
        old, new = (Sheet(side) for side in (self.old, self.new))
        edited, rescored = [], []
        for before, after in _pairs(
            old.lines,
            new.lines,
            lambda line: line.text or id(line),  # spares parsing a row that is as it was
            lambda line: (line.row["ref"], line.row["name"]),
            lambda line: (line.row.get("item"), line.row["name"]),
            lambda line: line.row["ref"],
        ):
            places = (before.place if before else None, after.place if after else None)
            if not before or not after or not before.is_like(after):
                edited.append(places)
            elif old.shows_other_scores(before.place, new, after.place):
                rescored.append(places)
        return edited + rescored

    def failure_mode(self, old: int | None, new: int | None) -> Group:
        """Word one of `changed_rows`. This is the slow part, so do it a page at a time."""
        before = None if old is None else _Row(self.old, old, self.anonymous)
        after = None if new is None else _Row(self.new, new, self.anonymous)
        if before and after and before.model.rules.factor_keys == after.model.rules.factor_keys:
            ours, theirs = before.mode.ratings, after.mode.ratings
            for key in [key for key in ours.keys() & theirs.keys() if ours[key] == theirs[key]]:
                del ours[key], theirs[key]  # most are as they were, and need no words
        group = _group(before.itself() if before else None, after.itself() if after else None)
        group.parts.extend(
            _groups(before.actions() if before else [], after.actions() if after else [])
        )
        group.standings.extend((side.result, side.model) for side in (before, after) if side)
        return group

    @property
    def anonymous(self) -> bool:
        return self.old.anonymous or self.new.anonymous

    def _member_facts(self, side: Snapshot, member: schema.Member) -> Facts:
        names = ("name", "role", "title", "certificate_number", "approver")
        facts = _fields(Member, member, names)
        if (weight := side.result["member_weights"].get(member.id)) is not None:
            facts["weight"] = (_("Weight of the vote"), format_score(weight))
        if not self.anonymous:
            for topic in ("factor", "action"):
                own = side.result["weights"][topic]["members"].get(member.id, {})
                facts |= _weights(side, own)
        return facts


class _Row:
    """One failure mode on one side."""

    def __init__(self, side: Snapshot, index: int, anonymous: bool) -> None:
        self.mode, self.result = side.failure_mode(index), side.result["failure_modes"][index]
        self.names = labels_of(side.head.people)
        self.model, self.outline, self.anonymous = side.model, side.outline, anonymous

    def itself(self) -> _Thing:
        facts = _scores(self.result, self.model) | _fields(
            FailureMode, self.mode, columns.FAILURE_MODE
        )
        for name, label in FailureMode.labelled(("work_element", "work_function")):
            facts[name] = (label, self.outline.link(self.mode, name))
        facts |= self._ratings(self.mode.ratings)
        if self.mode.agreed:
            facts["agreed"] = (_("Agreed rating"), self._levels(self.mode.agreed))
        has_lapsed = any(each["lapsed"] for each in self.result["acceptances"])
        accepted = (
            _("%(name)s, until %(day)s: %(reason)s")
            % {"name": one.accepted_by, "day": date_format(one.until), "reason": one.reason}
            for one in self.mode.acceptances
        )
        facts |= {
            "acceptances": (_("Risk accepted"), "\n".join(accepted)),
            "lapsed": (_("Acceptance has lapsed"), plain(has_lapsed or None)),
            "photos": (_("Photos"), _photos(self.mode.photos)),
            "comments": (_("Comments"), plain(len(self.mode.comments) or None)),
        }
        return _Thing(self.mode.ref, f"{self.mode.ref} · {self.mode.name}", facts)

    def actions(self) -> list[_Thing]:
        actions = []
        for action, scores in zip(self.mode.actions, self.result["actions"], strict=True):
            facts = _fields(Action, action, [name for name in columns.ACTION if name != "text"])
            facts |= {
                "owner": (_("Owner"), self.names.get(action.owner or "", "")),
                "photos": (_("Photos"), _photos(action.photos)),
                "documents": (_("Evidence PDFs"), _documents(action.documents)),
                "shared": (_("Shared with other failure modes"), plain(bool(action.group) or None)),
                "burden": (str(METHOD_NAMES[BURDEN]), _figure(scores["burden"])),
            }
            if after := scores.get("after"):
                named = _named_scores(after["score"], after["figures"], self.model)
                for name, text in named.items():
                    facts["after", name] = (_("%(name)s after") % {"name": name}, text)
            facts |= self._ratings(action.revealed_ratings_after)
            actions.append(_Thing(action.text, action.text, facts))
        return actions

    def _levels(self, rating: Any) -> str:
        return plain({f.name: at for f in self.model.factors if (at := getattr(rating, f.key))})

    def _ratings(self, ratings: dict[str, Any]) -> Facts:
        if self.anonymous:
            return {}
        return {
            ("rating", key): (
                _("Rating by %(name)s") % {"name": self.names[key]},
                self._levels(rating),
            )
            for key, rating in ratings.items()
            if rating
        }


def _scores(result: FailureModeResult, model: WordedModel) -> Facts:
    today, named = result["today"], _named_scores(result["risk"]["score"], result["scores"], model)
    return {
        "priority": (_("Priority"), band_name(today["band"], model)),
        "flagged": (_("Flagged"), plain(result["flagged"] or None)),
        "overlooked": (_("Overlooked"), plain(result["overlooked"] or None)),
        **{("score", name): (name, text) for name, text in named.items()},
        ("today", model.key): (
            _("%(name)s today") % {"name": model.score_name},
            model.format_score(today["score"]) if today["after_action"] else "",
        ),
        "rank": (_("Rank"), plain(result["risk"]["rank"])),
    }


def _named_scores(score: Score, figures: dict[str, Any], model: WordedModel) -> dict[str, str]:
    named = {str(name): _figure(figures[key]) for key, name in model.figures.items()}
    return named | {str(model.score_name): "" if score is None else model.format_score(score)}


def _figure(score: float | None) -> str:
    return "" if score is None else format_score(score)


def _documents(documents: Sequence[schema.Document]) -> str:
    return ", ".join(f"{each.name} [{each.sha256[:6]}]" for each in documents)


def _photos(photos: Sequence[schema.Photo]) -> str:
    return ", ".join(f"{photo.caption} [{photo.sha256[:6]}]".strip() for photo in photos)


def _project_facts(side: Snapshot) -> Facts:
    head = side.head
    facts = _fields(Project, head, [name for name in columns.PROJECT if name != "stage"])
    facts |= _fields(Project, head.record, columns.RECORD)
    people = (person_in_words(person.model_dump()) for person in head.record.people)
    facts["people"] = (_("People and their roles"), "; ".join(people))
    facts["logo"] = (_("Logo"), f"[{head.record.logo.sha256[:6]}]" if head.record.logo else "")
    facts |= _fields(Project, head.settings, columns.SETTINGS)
    facts["rating_scale"] = (_("Rating scale"), str(head.worded_scale.name))
    facts["experts"] = (_("Experts"), plain([expert.name for expert in head.experts]))
    weights = side.result["weights"]
    for shares in (weights["factor"]["team"], weights["action"]["team"], weights["competence"]):
        facts |= _weights(side, shares)
    return facts


def _weights(side: Snapshot, shares: dict[str, float]) -> Facts:
    names = side.result["names"]["criteria"] | {f.key: f.name for f in side.model.factors}
    return {
        ("weight", key): (
            _("Weight: %(criterion)s") % {"criterion": criterion_name(key, names)},
            format_score(share),
        )
        for key, share in shares.items()
    }


def _fields(model: type[Model], part: schema.Part, names: Iterable[str]) -> Facts:
    values = part.model_dump(include=set(names))
    return {
        each.name: (str(capfirst(each.verbose_name)), plain(values[each.name], each))
        for each in model._meta.fields
        if each.name in values
    }


def _groups(old: Sequence[_Thing], new: Sequence[_Thing]) -> list[Group]:
    pairs = _pairs(old, new, lambda one: one.key, lambda one: one.title)
    return [group for pair in pairs if (group := _group(*pair)).differences]


def _group(before: _Thing | None, after: _Thing | None) -> Group:
    state = "added" if before is None else "removed" if after is None else "changed"
    nothing = _Thing("", "", {})
    differences = _differences((before or nothing).facts, (after or nothing).facts)
    return Group((after or before or nothing).title, state, differences)


def _differences(before: Facts, after: Facts) -> list[Difference]:
    sides = (
        Difference(name, before.get(key, ("", ""))[1], after.get(key, ("", ""))[1])
        for key, (name, _value) in (before | after).items()
    )
    return [difference for difference in sides if difference.before != difference.after]


def _pairs(
    old: Sequence[T], new: Sequence[T], *keys: Callable[[T], Hashable]
) -> Iterator[tuple[T | None, T | None]]:
    """Match by the first key, what is left by the next, and so on. The removed come last."""
    partner_of: dict[int, int] = {}
    left = dict(enumerate(old))
    for key in keys:
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for index, one in left.items():
            waiting[key(one)].append(index)
        for index, one in enumerate(new):
            if index not in partner_of and (candidates := waiting[key(one)]):
                partner_of[index] = candidates.popleft()
                del left[partner_of[index]]
    for index, one in enumerate(new):
        yield (old[partner_of[index]] if index in partner_of else None), one
    for one in left.values():
        yield one, None
