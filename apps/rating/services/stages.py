"""Into blind rating and out of it. Asking twice for the same step takes it once."""

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.actions.models.queries import decided_on_since
from apps.core.errors import Conflict, Invalid
from apps.projects.access import Actor
from apps.projects.anonymity import require_balanced_weights
from apps.projects.editing import Edit, editing
from apps.projects.models import AgreedRating, Project, Round
from apps.projects.reminding import request_reminders
from apps.rating.rounds import actions_to_rate, agreed_today, open_round_of
from apps.rating.services.missed import set_incomplete_aside
from apps.rating.services.sharing import follow_reveal


def start_rating(user: Actor, project_id: int) -> Round:
    """Leave set-up. A late second click must not undo a reveal, so it is refused."""
    with editing(user, project_id) as edit:
        if edit.project.stage == Project.Stage.DISCUSSION:
            raise Conflict(_("The ratings are already revealed. Open another round instead."))
        return open_round_of(edit.project) or _open(edit, Round.Scope.ALL, set())


def open_round(
    user: Actor,
    project_id: int,
    scope: str = Round.Scope.ALL,
    failure_mode_ids: Collection[int] = (),
) -> Round:
    """A further blind round: of all failure modes, of the chosen ones, or of the actions."""
    if scope not in Round.Scope.values:
        raise Invalid(_("Say what is to be rated."), place="scope")
    chosen = set(failure_mode_ids)
    if chosen and scope != Round.Scope.CHOSEN:
        message = _("Only a round of chosen failure modes takes a list of them.")
        raise Invalid(message, place="failure_modes")
    with editing(user, project_id) as edit:
        running = open_round_of(edit.project)
        if running is None:
            return _open(edit, scope, chosen)
        if running.scope == scope and set(running.chosen.values_list("pk", flat=True)) == chosen:
            return running
        raise Conflict(_("Another round is still open. Reveal it first."), code="round_open")


def reveal(user: Actor, project_id: int, round_number: int | None = None) -> Round:
    """Close the open round. Give its number, so that an old page cannot end a newer round."""
    with editing(user, project_id) as edit:
        project = edit.project
        latest = open_round_of(project) or project.rounds.last()
        if latest is None or project.stage == Project.Stage.SETUP:
            raise Conflict(_("Rating has not started, so there is nothing to reveal."))
        if round_number not in (None, latest.number):
            message = _("That round is not the current one. Reload the page.")
            raise Conflict(message, code="stale_round")
        if project.has_open_round:
            set_incomplete_aside(edit, latest)
            edit.update(latest, is_open=False, revealed_at=edit.next_moment())
            for agreed in _agreed_among_asked(project, latest):
                edit.update(agreed, constraints=False, ended_at=latest.revealed_at)
            follow_reveal(edit, latest)
            edit.update(project, stage=Project.Stage.DISCUSSION)
            request_reminders(edit)
        return latest


def _agreed_among_asked(project: Project, round_: Round) -> QuerySet[AgreedRating]:
    """Also of a failure mode that is deleted now, and may be restored."""
    if round_.scope == Round.Scope.ALL:
        return agreed_today(project)
    asked = Round.chosen.through.objects.filter(round=round_).values("failuremode")
    return agreed_today(project).filter(failure_mode__in=asked)


def _open(edit: Edit, scope: str, chosen: set[int]) -> Round:
    project = edit.project
    _check_there_is_work(project, scope, chosen)
    require_balanced_weights(project)
    latest = project.rounds.last()
    moment = edit.next_moment()
    opening: dict[str, Any] = {"is_open": True, "opened_at": moment, "revealed_at": None}
    if latest and latest.scope == scope == Round.Scope.ALL and _is_head_start(project, latest):
        round_ = edit.update(latest, **opening)
    else:
        number = latest.number + 1 if latest else 1
        round_ = edit.create(Round(project=project, number=number, scope=scope, **opening))
        round_.chosen.set(chosen)
    edit.update(project, stage=Project.Stage.RATING, discussed_id=None)
    return round_


def _is_head_start(project: Project, round_: Round) -> bool:
    """What one person rated during set-up is part of the team's first round, not a round."""
    raters = round_.ratings.values("member").distinct()
    if project.stage != Project.Stage.SETUP or raters.count() > 1:
        return False
    rated = set(round_.ratings.values_list("failure_mode", flat=True))
    return not decided_on_since(project, round_.revealed_at, rated)


def _check_there_is_work(project: Project, scope: str, chosen: set[int]) -> None:
    if not project.members.filter(rates=True).exists():
        raise Conflict(_("Nobody in the team takes part in rating. Add a member first."))
    failure_modes = set(project.failure_modes.values_list("pk", flat=True))
    if not failure_modes:
        raise Conflict(_("There is nothing to rate. Add a failure mode to the worksheet first."))
    if scope == Round.Scope.ACTIONS and not actions_to_rate(project).exists():
        raise Conflict(_("There is no action to rate. Add a corrective action first."))
    if scope == Round.Scope.CHOSEN and not chosen:
        raise Invalid(_("Choose at least one failure mode to rate again."), place="failure_modes")
    if not chosen <= failure_modes:
        message = _("A chosen failure mode is not on this project's worksheet.")
        raise Invalid(message, place="failure_modes")
