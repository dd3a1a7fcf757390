"""What one member's answers mean for the severity that chains share."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid
from apps.core.models import Change
from apps.projects.editing import Edit
from apps.projects.models import FailureMode, Member, Rating, Round
from apps.rating import severity
from apps.rating.services import sharing
from apps.rating.services.checking import Answer
from apps.rating.services.storing import Origin, require_latest
from apps.rating.starts import Starts


class ChainAnswers:
    """Costs no query unless a row is a chain."""

    def __init__(
        self,
        edit: Edit,
        member: Member,
        rows: Mapping[int, FailureMode],
        answers: Mapping[int, Answer],
    ) -> None:
        self.edit, self.member, self.starts = edit, member, Starts(member, rows)
        self.given: dict[severity.Owner, int | None] = {}
        failures = {pk: row.failure_id for pk, row in rows.items() if row.failure_id}
        self.held = severity.by_owner(failures.values(), member=member) if failures else {}
        if failures:
            self._note_severities(failures, answers)

    def _note_severities(self, failures: Mapping[int, int], answers: Mapping[int, Answer]) -> None:
        model = self.edit.project.worded_model
        factor = severity.factor_of(model)
        for pk, failure in failures.items():
            answer = answers[pk]
            # Taking one cause back leaves the severity to the others.
            is_taken_back = all(answer.get(key, 0) is None for key in model.rules.factor_keys)
            if factor.key in answer and not is_taken_back:
                place = f"{pk}.{factor.key}" if len(answers) > 1 else factor.key
                self._note(failure, factor.position_of(answer[factor.key], place=place), place)

    def _note(self, failure: int, position: int | None, place: str) -> None:
        other = self.given.get((self.member.pk, failure))
        if position and other and position != other:
            message = _("The causes of one failure mode share its severity. Give them the same.")
            raise Invalid(message, place=place)
        self.given[self.member.pk, failure] = position or other

    def reached(self) -> set[int]:
        return sharing.chains_behind(self.given) if self.given else set()

    def require_last_word(self, round_: Round, origin: Origin) -> None:
        for owner, position in self.given.items():
            ratings = self.held.get(owner, [])
            if origin.from_paper and severity.is_members_own(ratings, round_.pk):
                # Even if it is the same, or a facilitator could try each level in turn.
                message = _("This member gave the severity themself. Enter only the other factors.")
                raise Conflict(message, code="answered_by_member")
            for rating in ratings:
                if rating.round_id == round_.pk and rating.severity != position:
                    require_latest(rating, origin)

    def shared_fields(
        self, rating: Rating, fields: Mapping[str, Any], origin: Origin
    ) -> dict[str, Any]:
        """What `rating` takes from its siblings, as `fields` are written to it."""
        shared = self._severity(rating, fields, origin)
        if rating.severity_only and fields.keys() & {*Rating.LEVEL_FIELDS}:
            self.edit.log(Change.Verb.UPDATE, rating)  # a judgement now, even with the same levels
            shared["severity_only"] = False
        return shared

    def _severity(
        self, rating: Rating, fields: Mapping[str, Any], origin: Origin
    ) -> dict[str, Any]:
        owner = self.member.pk, rating.failure_mode.failure_id or 0
        if not any(fields.get(name) for name in Rating.LEVEL_FIELDS):
            return {}
        if owner in self.given:
            return {severity.FIELD: self.given[owner]}
        holder = severity.holder_among(self.held.get(owner, []))
        if rating.severity or holder is None:
            return {}
        if origin.from_paper and holder.round_id != rating.round_id:
            return {}
        if self.edit.project.has_open_round and not holder.round.is_open:
            holder = self.starts.of(holder)
        shared: dict[str, Any] = {severity.FIELD: holder.severity}
        is_private = holder.round.is_open or self.edit.project.anonymous
        if is_private and not self.member.held_seat_at(holder.saved_at):
            shared["saved_at"] = holder.saved_at  # or the seat's next holder could read it back
        return shared

    def carry(self, round_: Round) -> None:
        if any(self.held.get(owner) for owner in self.given):
            sharing.carry(self.edit, round_, self.given)
