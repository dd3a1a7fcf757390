"""The sheet's rows as its script takes them: the texts, and what stands beside them."""

from collections.abc import Mapping
from math import isclose
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.actions.models import Action, AfterRating, LinkedIncident
from apps.core.figures import format_number
from apps.projects.models import AgreedRating, FailureMode
from apps.projects.views.worksheet import describe_rows
from apps.rating import severity
from apps.results.schema import ActionResult, FailureModeResult, Risk
from apps.results.scored_action import ScoredAction
from apps.results.selectors import current_rows
from apps.results.wording import PRIORITY_LABELS
from apps.workspace.sheet import cells, places
from apps.workspace.sheet.columns import AFTER, DUE, OWNER, RATING, STATUS, TEXT
from apps.workspace.sheet.viewpoint import Viewpoint, Whose

Results = Mapping[int, FailureModeResult]
Badge = tuple[str, str]
"""Its classes and its words."""


def results_for(view: Viewpoint) -> Results:
    """Never behind the ratings, or an old band would stand beside a new rating."""
    project = view.project
    if project.is_blind:
        return {}
    is_rated = (
        project.rounds.exists()
        or AgreedRating.objects.filter(failure_mode__project=project).exists()
        or AfterRating.objects.filter(member__project=project).exists()
    )
    return current_rows(project) if is_rated else {}


def describe(view: Viewpoint, rows: list[FailureMode], results: Results) -> list[dict[str, Any]]:
    ids = [row.pk for row in rows]
    ratings, actions = cells.rating_cells(view, ids), cells.actions_by_row(ids)
    after = cells.after_cells(view, [action for each in actions.values() for action in each])
    described = describe_rows(view.access, rows)
    to_review = LinkedIncident.objects.filter(failure_mode__in=ids).rows_to_review()
    for row in described:
        pk = row["id"]
        result, own = results.get(pk), ratings[pk]
        if result and view.whose != Whose.OWN:
            own.hints = _team_cells(RATING, result["team"])
        scores = {each["id"]: each for each in result["actions"]} if result else {}
        row["values"] |= own.values
        row |= {
            "hints": own.hints,
            "canRate": view.may_rate(pk),
            "score": None if view.project.is_blind else _standing(view, result),
            "actions": [
                _action(view, each, after[each.pk], scores.get(each.pk)) for each in actions[pk]
            ],
        }
        if row["score"] and pk in to_review:
            row["score"]["badges"].append(("danger", _("Review needed")))
    if view.is_structured:
        _add_places(view, rows, described)
        _add_agreed_severities(view, described, results)
    return described


def _add_places(view: Viewpoint, rows: list[FailureMode], described: list[dict[str, Any]]) -> None:
    chains = places.chains_among([row.pk for row in rows])
    for row, stored in zip(described, rows, strict=True):
        chain = chains.get(stored.pk)
        row["values"] |= places.place_cells(chain)
        row |= {"owners": places.owners_of(chain), "open": places.open_cells(view, stored)}


def _add_agreed_severities(
    view: Viewpoint, described: list[dict[str, Any]], results: Results
) -> None:
    """Says why a cause's risk does not follow from the severity that its cell shows."""
    if not results:
        return
    key = severity.factor_of(view.model).key
    levels = cells.agreed_severities(view, [row["id"] for row in described])
    for row in described:
        result, level = results.get(row["id"]), levels.get(row["id"])
        if not (result and level) or result["agreed"] or result["today"]["band"] is None:
            continue
        today = result["today"]["team"][key] or 0
        tone = "" if isclose(today, level.value) else "warning"
        row["score"]["badges"].append((tone, _("Agreed severity: %s") % level.label))


def blank_action(view: Viewpoint) -> dict[str, Any]:
    values = cells.action_cells(None) | cells.level_cells(view, AFTER, {})
    return {"id": None, "values": values, "hints": {}, "open": _open_cells(view, None)}


def plan_address(view: Viewpoint) -> str:
    """An action's id follows it. Reversing each address would take longer than the rest."""
    return reverse("actions:action_plan", args=[view.project.pk])


def _action(
    view: Viewpoint, action: Action, own: cells.Cells, scores: ActionResult | None
) -> dict[str, Any]:
    scored, outcome = ScoredAction(action, scores), None
    if scores and (scored.is_rated_again or scored.is_forecast):
        risk = scores["after"]
        own.hints = _team_cells(AFTER, risk["team"])
        # A forecast lowers no risk yet, so it gets no band.
        badges = [("", _("Expected"))] if scored.is_forecast else _risk_badges(view, risk)
        outcome = {"text": view.model.format_score(risk["score"]), "badges": badges}
    elif action.rerating == Action.Rerating.OPEN:
        outcome = {"text": "", "badges": [("", str(Action.Rerating.OPEN.label))]}
    return {
        "id": action.pk,
        "values": cells.action_cells(action) | own.values,
        "hints": own.hints,
        "open": _open_cells(view, action),
        "outcome": outcome,
        "isOverdue": action.is_overdue,
    }


def _open_cells(view: Viewpoint, action: Action | None) -> list[str]:
    names = [TEXT, OWNER, DUE] if view.may_plan(action) else []
    if view.may_report(action):
        names.append(STATUS)
    if action and view.may_rate_after(action):
        names += cells.level_cells(view, AFTER, {})
    return names


def _team_cells(prefix: str, team: Mapping[str, float | None]) -> dict[str, str]:
    values = ((key, value) for key, value in team.items() if value is not None)
    return {prefix + key: format_number(round(value, 2)) for key, value in values}


def _standing(view: Viewpoint, result: FailureModeResult | None) -> dict[str, Any]:
    if result is None or result["today"]["band"] is None:
        text, badges = "", [("unrated", str(PRIORITY_LABELS["unrated"]))]
    else:
        today = result["today"]
        text, badges = view.model.format_score(today["score"]), _risk_badges(view, today)
        if today["after_action"]:
            badges.append(("", _("After the action")))
        elif result["agreed"]:
            badges.append(("", _("Agreed")))
    if result and result["flagged"]:
        badges.append(("flagged", _("Flagged")))
    if result and result["overlooked"]:
        badges.append(("overlooked", _("Overlooked")))
    return {"text": text, "badges": badges}


def _risk_badges(view: Viewpoint, risk: Risk) -> list[Badge]:
    band = view.model.bands[risk["band"] or ""]
    badges = [(f"{risk['priority']} band band-{band.colour}", str(band.name))]
    if 0 < risk["raters"] < risk["team_size"]:
        badges.append(("warning", _("%(raters)s of %(team_size)s rated") % risk))
    return badges
