"""From a plan to rows: checked before the lock, and written under it."""

from typing import Any

from django.db.models import Max

from apps.actions.judgements import follow_acceptances
from apps.actions.models import Action, ActionRating, AfterRating
from apps.actions.models.groups import share_scores
from apps.projects.anonymity import keeping_weights
from apps.projects.batches import NewRows
from apps.projects.editing import Edit
from apps.projects.models import FailureMode, Project, Rating, Round
from apps.projects.reminding import request_reminders
from apps.projects.services.worksheet import bring_back
from apps.rating.rounds import note_head_start, round_to_continue, standing_round
from apps.rating.services import sharing
from apps.worksheets.merging.changing import Changes, Update
from apps.worksheets.merging.plan import Plan
from apps.worksheets.merging.structure import add_symbols, move_origins, place_new_rows


class Writes:
    def __init__(self, project: Project, plan: Plan) -> None:
        self.plan = plan
        everything = FailureMode.with_deleted.filter(project=project)
        last = everything.aggregate(at=Max("position", default=-1))["at"]
        for position, mode in enumerate(plan.failure_modes, start=last + 1):
            mode.position = position
        touched = [*plan.ratings, *(row for row, _values in plan.updates)]
        self.rated = {row.failure_mode_id for row in touched if isinstance(row, Rating)}
        self.rated |= plan.also_rated
        chains = (row.failure_mode for row in touched if isinstance(row, Rating))
        self.failures = {chain.failure_id for chain in chains if chain.failure_id}
        self.scores = [row for row in touched if isinstance(row, ActionRating)]
        self.touches_actions = bool(plan.actions) or any(isinstance(row, Action) for row in touched)
        self.round = round_to_continue(project, self.rated) or Round()
        self.new_ratings, updates = _placed_in(self.round, project, plan)
        self.failure_modes = NewRows(plan.failure_modes)
        self.actions = NewRows(plan.actions, late=("finished_at", "revealed_at"))
        self.ratings = [
            NewRows([row for row in self.new_ratings if isinstance(row, kind)], late=("saved_at",))
            for kind in (Rating, ActionRating, AfterRating)
        ]
        self.changes = Changes(project, updates, plan.restored)

    def apply(self, edit: Edit) -> None:
        plan = self.plan
        with keeping_weights(edit, team_changes=True):
            edit.create_many(plan.members)
        for mode in plan.restored:
            bring_back(edit, mode)
        self.failure_modes.save(edit)
        if self.rated and self.round.pk is None:
            made = standing_round(edit, self.rated)
            self.round.pk, self.round.number = made.pk, made.number
        for action in plan.actions:
            if action.is_finished:
                action.finished_at = edit.next_moment()
                action.revealed_at = edit.next_moment() if action.rerating else None
        self.actions.save(edit)
        follow_acceptances(edit, plan.actions)
        self._add_ratings(edit)
        add_symbols(edit, [each["symbol"] for _row, each in plan.updates if each.get("symbol")])
        self.changes.save(edit)
        self._share_severities(edit)
        move_origins(edit, plan.origins)
        place_new_rows(edit, plan.to_place)
        share_scores(self._shared_scores(edit.project))
        if self.touches_actions:
            request_reminders(edit)

    def _share_severities(self, edit: Edit) -> None:
        if self.failures:
            given = {(member.pk, failure): at for member, failure, at in self.plan.severities}
            sharing.carry(edit, self.round, given)
            sharing.align(edit, self.failures, only_missing=True)

    def _shared_scores(self, project: Project) -> list[ActionRating]:
        """As they are now stored: the scores that the file gave to actions with several rows."""
        given = {(row.action_id, row.member_id) for row in self.scores}
        if not given:
            return []
        stored = ActionRating.objects.filter(member__project=project, action__group__isnull=False)
        latest = {(row.action_id, row.member_id): row for row in stored.select_related("action")}
        return [row for key, row in latest.items() if key in given]

    def _add_ratings(self, edit: Edit) -> None:
        now = edit.next_moment()
        for rating in self.new_ratings:
            rating.saved_at = now
        if own := next((rating for rating in self.new_ratings if not rating.from_paper), None):
            note_head_start(edit, own.member)
        for rows in self.ratings:
            rows.save(edit)


def _placed_in(latest: Round, project: Project, plan: Plan) -> tuple[list[Any], list[Update]]:
    """The ratings to add and the rows to change. A rating of an earlier round stays as it is."""
    fields = [factor.field for factor in project.worded_model.factors]
    new, updates = list(plan.ratings), []
    for row, values in plan.updates:
        if isinstance(row, Rating) and row.round_id != latest.pk:
            kept = {name: getattr(row, name) for name in (*fields, "note")}
            new.append(Rating(member=row.member, failure_mode=row.failure_mode, **kept | values))
        else:
            updates.append((row, values))
    for rating in new:
        if isinstance(rating, Rating):
            rating.round = latest
    return new, updates
