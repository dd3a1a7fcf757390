"""Whose ratings a worksheet holds, and which of the project's they may replace."""

from collections.abc import Callable
from itertools import count
from typing import Any

from django.utils.translation import gettext as _

from apps.actions.models import Action, ActionRating, AfterRating
from apps.core import limits
from apps.core.text import fold
from apps.projects.access import Access
from apps.projects.anonymity import protected_raters
from apps.projects.models import FailureMode, Member, Rating
from apps.projects.namesakes import labels_of
from apps.worksheets.merging.plan import Difference, Plan
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.saved import Json
from apps.worksheets.reading.study import TEAM
from apps.worksheets.reading.vocabulary import in_sheet_order

AnyRating = Rating | ActionRating | AfterRating


class RatingPlanner:
    """A worksheet counts as a paper form: it never replaces what someone answered themself."""

    def __init__(self, access: Access, reading: Reading, plan: Plan) -> None:
        self.access, self.plan, self.notes = access, plan, reading.notes
        project = access.project
        self.factors = {each.key: each for each in project.worded_model.factors}
        self.criteria = [each.key for each in project.action_criteria]
        self.team = list(project.members.all())
        people = reading.study["members"] + reading.study.get("participants", [])
        self.names = {person["id"]: person["name"] for person in people}
        self.labels = labels_of(people)
        self.members: dict[str, Member] = {}
        self.has_kept_anonymous = False
        self.protected = protected_raters(project)
        here = {"member__project": project}
        ratings = Rating.objects.filter(**here).order_by("round__number")  # the latest one counts
        self.existing: dict[tuple[type, int, int], AnyRating] = {
            (rows.model, getattr(row, subject), row.member_id): row
            for rows, subject in (
                (ratings, "failure_mode_id"),
                (ActionRating.objects.filter(**here), "action_id"),
                (AfterRating.objects.filter(**here), "action_id"),
            )
            for row in (rows if self.names and not project.is_blind else ())
        }

    def failure_mode(self, mode: FailureMode, given: Json) -> None:
        for key, rating in given.get("ratings", {}).items():
            what = _("Rating by %(name)s")
            self._plan(Rating, {"failure_mode": mode}, key, self._positions(rating), what)

    def action(self, action: Action, given: Json) -> None:
        for key, scores in given.get("ratings", {}).items():
            known = {name: scores[name] for name in self.criteria if name in scores}
            what = _("Action's scores by %(name)s")
            self._plan(
                ActionRating, {"action": action}, key, {"scores": known} if known else {}, what
            )
        after = given.get("ratings_after", {})
        if after and action.pk and action.rerating != Action.Rerating.REVEALED:
            # Unrevealed answers may exist, and must be neither shown nor revealed from here.
            message = _(
                "Ratings after the action were left out for %(ref)s: the team gives them once "
                "the action is done."
            )
            self.notes.skipped("rerating", message % {"ref": action.failure_mode.ref})
            return
        for key, rating in after.items():
            what = _("Rating after the action by %(name)s")
            self._plan(AfterRating, {"action": action}, key, self._positions(rating), what)

    def _positions(self, rating: Json) -> dict[str, Any]:
        return {
            factor.field: factor.position_of(rating[key])
            for key, factor in self.factors.items()
            if key in rating
        }

    def _plan(
        self, model: type[AnyRating], subject: dict[str, Any], key: str, values: Json, what: str
    ) -> None:
        if not values:
            return
        (rated,) = subject.values()
        member, ref = self._member(key), getattr(rated, "failure_mode", rated).ref
        if member.pk in self.protected and member.user_id != self.access.user.pk:
            # Even a new rating moves that member's grey bounds, and so shows their other ratings.
            self._keep_anonymous()
            return
        old = self.existing.get((model, rated.pk, member.pk))
        if isinstance(old, ActionRating):
            values = {"scores": old.scores | values["scores"]}
        paper = {"from_paper": member.user_id != self.access.user.pk}
        if old is None:
            self.plan.ratings.append(model(member=member, **subject, **values, **paper))
        elif self._replaces(old, values, member, ref):
            self.plan.updates.append((old, values | paper))
        else:
            return
        before = self._in_words(model, lambda name: getattr(old, name)) if old else ""
        after = self._in_words(model, lambda name: values.get(name, getattr(old, name, None)))
        self.plan.differences.append(Difference(ref, what % {"name": member}, before, after))

    def _replaces(self, old: AnyRating, values: Json, member: Member, ref: str) -> bool:
        is_own = member.user_id == self.access.user.pk and member.held_seat_at(old.saved_at)
        if self.access.project.anonymous and not is_own:
            # Even saying that the two differ would give the rating away.
            self._keep_anonymous()
            return False
        if all(getattr(old, name) == value for name, value in values.items()):
            return False
        if member.user_id and not is_own and not old.from_paper:
            message = _("%(name)s rated %(ref)s themself, so the worksheet's rating was left out.")
            self.notes.skipped("own_rating", message % {"name": member, "ref": ref})
            return False
        return True

    def _keep_anonymous(self) -> None:
        if not self.has_kept_anonymous:
            message = _(
                "This project is anonymous, so a worksheet adds or changes no rating of someone "
                "who has already rated."
            )
            self.notes.skipped("anonymous", message)
        self.has_kept_anonymous = True

    def _in_words(self, model: type[AnyRating], value_of: Callable[[str], Any]) -> str:
        if model is ActionRating:
            return " · ".join(str(value_of("scores").get(key, "–")) for key in self.criteria)
        return " · ".join(
            f"{key} {factor.rating_at(value_of(factor.field)) or '–'}"
            for key in in_sheet_order(self.factors)
            if (factor := self.factors.get(key))
        )

    def _member(self, key: str) -> Member:
        if key not in self.members:
            self.members[key] = self._known(key) or self._newcomer(key)
        return self.members[key]

    def _known(self, key: str) -> Member | None:
        """By name or by id. Ratings that name nobody go to the only rater, if there is one."""
        name = fold(self.names[key])
        raters = [m for m in self.team if m.rates and m not in self.members.values()]
        named = [member for member in raters if fold(member.name) == name]
        found = [member for member in named if member.key == key] or named
        found = found or [m for m in raters if name in (fold(m.key), fold(m.label))]
        if not found and list(self.names) == [TEAM] and len(raters) == 1:
            return raters[0]
        return found[0] if found else None

    def _newcomer(self, key: str) -> Member:
        taken = {member.key for member in self.team + self.plan.members}
        if len(taken) == limits.MEMBERS:
            message = _("A team has at most %(limit)d people.") % {"limit": limits.MEMBERS}
            self.notes.problem("too_many_members", message)
        free = next(each for n in count(1) if (each := f"M{n}") not in taken)
        member = Member(project=self.access.project, key=free, name=self.names[key], rates=True)
        self.plan.members.append(member)
        self.plan.differences.append(Difference("", _("New member"), "", member.name))
        return member
