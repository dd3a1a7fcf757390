"""Which of the project's ratings a worksheet may replace."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from apps.actions.models import Action, ActionRating, AfterRating
from apps.projects.access import Access
from apps.projects.anonymity import protected_raters
from apps.projects.models import AgreedRating, FailureMode, Member, Rating
from apps.rating import severity
from apps.rating.rounds import agreed_today
from apps.worksheets.merging.people import People
from apps.worksheets.merging.plan import UNKNOWN, Difference, Plan, Side, changed_side
from apps.worksheets.reading.columns import AFTER, SCORE_ROLES
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.saved import HeldAction, Json, Ratings
from apps.worksheets.writing.table import sheet_factors

AnyRating = Rating | ActionRating | AfterRating
Rated = FailureMode | Action


def is_edited(given: Ratings, held: Ratings | None) -> bool:
    return any(_edits(given, held))


def _edits(given: Ratings, held: Ratings | None) -> Iterator[tuple[str, Json]]:
    """Each member's cells that differ from what the export held."""
    for key, rating in given.items():
        exported = (held or {}).get(key, {})
        if edits := {name: value for name, value in rating.items() if exported.get(name) != value}:
            yield key, edits


class RatingPlanner:
    """A worksheet counts as a paper form: it never replaces what someone answered themself."""

    def __init__(
        self, access: Access, reading: Reading, people: People, plan: Plan, notes: Notes
    ) -> None:
        self.access, self.people, self.plan, self.notes = access, people, plan, notes
        project = access.project
        self.factors = sheet_factors(project.worded_model)
        self.criteria = [each.key for each in project.action_criteria]
        self.columns = {c.choice for c in reading.layout.columns} if reading.has_ratings else set()
        self.said: set[str] = set()
        self.severities: dict[tuple[str, int], int] = {}
        self.protected = protected_raters(project)
        self.agreed = {each.failure_mode_id: each for each in agreed_today(project)}
        here = {"member__project": project}
        latest_last = F("round__number").asc(nulls_first=True)
        self.existing: dict[tuple[type, int, int], AnyRating] = {
            (rows.model, getattr(row, subject), row.member_id): row
            for rows, subject in (
                (Rating.objects.filter(**here).order_by(latest_last), "failure_mode_id"),
                (ActionRating.objects.filter(**here).order_by(latest_last), "action_id"),
                (AfterRating.objects.filter(**here), "action_id"),
            )
            for row in (rows if people.names and not project.is_blind else ())
        }

    def failure_mode(self, mode: FailureMode, given: Json, held: Ratings | None) -> None:
        count = len(self.plan.differences)
        self._compare(Rating, mode, given.get("ratings", {}), held, _("Rating by %(name)s"))
        if len(self.plan.differences) > count and mode.pk not in self.plan.also_rated:
            self._note_end_of_agreement(mode)

    def _note_end_of_agreement(self, mode: FailureMode) -> None:
        if mode.pk in self.agreed:
            agreed = self._in_words(Rating, self._stored(self.agreed[mode.pk]))
            ended = _("Ended: the members' ratings count again")
            self.plan.differences.append(Difference(mode.ref, _("Agreed rating"), agreed, ended))

    def action(self, action: Action, given: Json, held: HeldAction | None, *, flips: bool) -> None:
        """`flips` says that this import finishes the action, or takes that back."""
        what = _("Action's scores by %(name)s")
        self._compare(
            ActionRating, action, given.get("ratings", {}), held.ratings if held else None, what
        )
        after, exported = given.get("ratings_after", {}), held.ratings_after if held else None
        if not action.pk or (action.rerating == Action.Rerating.REVEALED and not flips):
            what = _("Rating after the action by %(name)s")
            self._compare(AfterRating, action, after, exported, what)
        elif is_edited(after, exported):
            # Unrevealed answers may exist, and must be neither shown nor revealed from here.
            message = _(
                "Ratings after the action were left out for %(ref)s: the team gives them once "
                "the action is done."
            )
            self.notes.skipped("rerating", message % {"ref": action.failure_mode.ref})

    def _compare(
        self, kind: type[AnyRating], rated: Rated, given: Ratings, held: Ratings | None, what: str
    ) -> None:
        mode = rated.failure_mode if isinstance(rated, Action) else rated
        roles = self._roles(kind)
        for key, exported in (held or {}).items():
            emptied = exported.keys() - given.get(key, {}).keys()
            if any(f"{roles.get(name)}:{key}" in self.columns for name in emptied):
                message = _("A rating of %(ref)s is empty in the file. An import deletes none.")
                self._say("emptied_rating", message % {"ref": mode.ref})
        for key, cells in _edits(given, held):
            if not (edits := {name: cells[name] for name in roles if name in cells}):
                continue
            if not (member := self.people.rater(key)):
                message = _("%(name)s no longer rates here, so their ratings were left out.")
                self._say("not_a_rater", message % {"name": self.people.labels.get(key, key)})
                continue
            old = self.existing.get((kind, rated.pk, member.pk))
            if self._may_change(old, edits, member, mode.ref):
                exported = UNKNOWN if held is None else held.get(key, {})
                subject, label = (kind.__name__, rated.pk, member.pk), what % {"name": member}
                listed = len(self.plan.differences)
                taken = self._merged(kind, mode, subject, label, exported, self._stored(old), edits)
                if kind is Rating and not self._share(mode, key, member, taken):
                    del self.plan.differences[listed:]
                elif taken:
                    self._store(kind, rated, member, old, taken)

    @cached_property
    def _chains(self) -> dict[int | None, list[FailureMode]]:
        found = defaultdict(list)
        for chain in self.access.project.failure_modes.exclude(failure=None).only(
            "ref", "failure", "project"
        ):
            found[chain.failure_id].append(chain)
        return found

    def _share(self, mode: FailureMode, key: str, member: Member, taken: Json) -> bool:
        """Plans a chain's new severity for its siblings too. False if they cannot take it."""
        factor = next(each for each in self.factors if each.field == severity.FIELD)
        if not mode.failure_id or factor.key not in taken:
            return True
        level = {factor.key: taken[factor.key]}
        position = factor.position_of(taken[factor.key]) or 0
        if planned := self.severities.get((key, mode.failure_id)):
            if planned != position:
                message = _(
                    "%(ref)s has another severity by %(name)s than a cause above it. The causes "
                    "of one failure mode share its severity."
                )
                self.notes.problem("severities_differ", message % {"ref": mode.ref, "name": member})
            return planned == position
        siblings = (chain for chain in self._chains[mode.failure_id] if chain.pk != mode.pk)
        held = ((chain, self.existing.get((Rating, chain.pk, member.pk))) for chain in siblings)
        behind = [
            (chain, old, stored)
            for chain, old in held
            if (stored := self._stored(old)) and stored | level != stored
        ]
        if not all(self._may_change(old, level, member, chain.ref) for chain, old, _s in behind):
            return False
        self.severities[key, mode.failure_id] = position
        self.plan.severities.append((member, mode.failure_id, position))
        what = _("Rating by %(name)s") % {"name": member}
        for chain, _old, stored in behind:
            words = self._in_words(Rating, stored), self._in_words(Rating, stored | level)
            self.plan.differences.append(Difference(chain.ref, what, *words))
            if chain.pk not in self.plan.also_rated:
                self._note_end_of_agreement(chain)
            self.plan.also_rated.add(chain.pk)
        return True

    def _roles(self, kind: type[AnyRating]) -> dict[str, str]:
        """By factor or criterion: the role of its column."""
        if kind is ActionRating:
            return dict(zip(self.criteria, SCORE_ROLES, strict=False))
        return {f.key: f.key + (AFTER if kind is AfterRating else "") for f in self.factors}

    def _stored(self, rating: AnyRating | AgreedRating | None) -> Json:
        if rating is None or isinstance(rating, ActionRating):
            return rating.scores if rating else {}
        return {f.key: f.rating_at(at) for f in self.factors if (at := getattr(rating, f.field))}

    def _may_change(self, old: AnyRating | None, edits: Json, member: Member, ref: str) -> bool:
        is_me = member.user_id == self.access.user.pk
        is_own = old and is_me and member.held_seat_at(old.saved_at)
        # Even a new rating moves a member's grey bounds, and so shows their other ratings.
        # Even saying that two ratings differ would give one away.
        if (member.pk in self.protected and not is_me) or (
            old and self.access.project.anonymous and not is_own
        ):
            message = _(
                "This project is anonymous, so a worksheet adds or changes no rating of someone "
                "who has already rated."
            )
            self._say("anonymous", message)
            return False
        if edits.items() <= self._stored(old).items():
            return False
        if old and member.user_id and not is_own and not old.from_paper:
            message = _("%(name)s rated %(ref)s themself, so the worksheet's rating was left out.")
            self.notes.skipped("own_rating", message % {"name": member, "ref": ref})
            return False
        return True

    def _merged(
        self,
        kind: type[AnyRating],
        mode: FailureMode,
        subject: tuple[Any, ...],
        what: str,
        exported: Json,
        stored: Json,
        edits: Json,
    ) -> Json:
        """The edits to store. Each factor is merged by itself, and a rating clashes as one."""
        before = dict.fromkeys(edits, UNKNOWN) if exported is UNKNOWN else exported
        sides = {key: changed_side(before.get(key), stored.get(key), edits[key]) for key in edits}
        taken = {key: value for key, value in edits.items() if sides[key] == Side.FILE}
        if Side.BOTH in sides.values():
            ours, theirs = stored | taken, stored | edits
            subject += (sorted(ours.items()), sorted(theirs.items()))
            words = self._in_words(kind, ours), self._in_words(kind, theirs)
            if self.plan.file_wins(mode, subject, what, *words):
                taken = edits
        if taken:
            now = self._in_words(kind, stored) if stored else ""
            after = self._in_words(kind, stored | taken)
            self.plan.differences.append(Difference(mode.ref, what, now, after))
        return taken

    def _store(
        self,
        kind: type[AnyRating],
        rated: Rated,
        member: Member,
        old: AnyRating | None,
        edits: Json,
    ) -> None:
        values: Json = {"from_paper": member.user_id != self.access.user.pk}
        if kind is ActionRating:
            values["scores"] = self._stored(old) | edits
        else:
            values |= {f.field: f.position_of(edits[f.key]) for f in self.factors if f.key in edits}
        if isinstance(old, Rating):
            values["withdrawn"] = values["severity_only"] = False
        subject = "action" if isinstance(rated, Action) else "failure_mode"
        if old:
            old.member = member
            setattr(old, subject, rated)  # or history would fetch it, for each rating
            self.plan.updates.append((old, values))
        else:
            values[subject] = rated
            self.plan.ratings.append(kind(member=member, **values))

    def _say(self, code: str, message: str) -> None:
        if message not in self.said:
            self.notes.skipped(code, message)
        self.said.add(message)

    def _in_words(self, kind: type[AnyRating], rating: Json) -> str:
        if kind is ActionRating:
            return " · ".join(str(rating.get(key, "–")) for key in self.criteria)
        return " · ".join(f"{f.letter} {rating.get(f.key, '–')}" for f in self.factors)
