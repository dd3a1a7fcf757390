"""Hazards to offer for what someone is typing. A suggestion never holds a rating or a score."""

from dataclasses import dataclass, replace
from typing import Any

from django.db.models import F, Max, Q, QuerySet

from apps.actions.models import Action
from apps.core.searching import search_key
from apps.core.text import words_of
from apps.library import selectors as library
from apps.projects.access import Actor, Right, access_to, revealed_projects, visible_projects
from apps.projects.models import FailureMode, Project
from apps.reuse.models import ProvenAction

MOST = 6
_OFFERED_TEXTS = ("name", "effect", "cause", "controls", "source", "activity")


@dataclass(frozen=True)
class Suggestion:
    name: str
    effect: str
    cause: str
    controls: str
    source: str = ""
    activity: str = ""
    action: str = ""
    control: str = ""
    action_is_proven: bool = False
    """Revealed ratings after it were lower than those before."""
    assessment: str = ""
    """The name of the project that it comes from. Empty for the catalogue."""


def suggest(user: Actor, project_id: int, query: str) -> list[Suggestion]:
    """One for each name. Earlier assessments and the catalogue share the places."""
    access_to(user, project_id, Right.CONTRIBUTE)
    if not words_of(query):
        return []
    typical = {
        search_key(row["name"]): Suggestion(
            row["name"], row["effect"], row["cause"], row["controls"], action=row["action"]
        )
        for row in library.suggest_hazards(query, limit=MOST)
    }
    projects = visible_projects(user).exclude(pk=project_id)
    names = _names_holding(query, projects)
    earlier = _from_assessments(user, projects, [*names, *typical])
    places = MOST - min(len(typical.keys() - names), MOST // 2)
    chosen = list(dict.fromkeys([*names[:places], *typical]))[:MOST]
    found = [_merged(earlier.get(key), typical.get(key)) for key in chosen]
    return sorted(filter(None, found), key=lambda each: not each.action_is_proven)


def _merged(earlier: Suggestion | None, typical: Suggestion | None) -> Suggestion | None:
    if earlier and typical and not earlier.action:
        return replace(earlier, action=typical.action)
    return earlier or typical


def _hazards_of(projects: QuerySet[Project], *conditions: Q) -> QuerySet[FailureMode]:
    # "+ 0" keeps the database on the narrow index of names, rather than reading whole projects.
    rows = FailureMode.objects.filter(*conditions).alias(within=F("project_id") + 0)
    return rows.filter(within__in=projects.order_by().values("pk"))


def _names_holding(query: str, projects: QuerySet[Project]) -> list[str]:
    """As search keys. Those that start with the query come first."""
    # SQLite tests in this order, and the longest word rules out the most.
    words = sorted(set(words_of(query)), key=len, reverse=True)
    rows = _hazards_of(projects, *(Q(search_name__contains=word) for word in words))
    names = rows.order_by("search_name").values_list("search_name", flat=True).distinct()
    found, start = list(names[:MOST]), search_key(query)
    if len(found) == MOST and found[-1] < start:
        found += [each for each in names.filter(search_name__gte=start)[:MOST] if each not in found]
    return sorted(found, key=lambda name: not name.startswith(start))[:MOST]


def _from_assessments(
    user: Actor, projects: QuerySet[Project], names: list[str]
) -> dict[str, Suggestion]:
    """For each name the hazard whose risk fell most, or else the newest."""
    rows = _hazards_of(projects).filter(search_name__in=names).order_by()
    ids = dict(rows.values_list("search_name").annotate(Max("pk")))
    revealed = _hazards_of(projects.filter(pk__in=revealed_projects(user).values("pk")))
    proven = ProvenAction.objects.filter(
        action__failure_mode__in=revealed.filter(search_name__in=names).values("pk"),
        action__status__in=Action.FINISHED,
        action__rerating=Action.Rerating.REVEALED,
    )
    actions: dict[int, dict[str, Any]] = {}
    for name, pk, text, control in proven.order_by("fall", "pk").values_list(
        "action__failure_mode__search_name",
        "action__failure_mode",
        "action__text",
        "action__control",
    ):
        ids[name] = pk
        actions[pk] = {"action": text, "control": control, "action_is_proven": True}
    chosen = FailureMode.objects.filter(pk__in=ids.values()).order_by()
    texts = chosen.values("pk", "search_name", *_OFFERED_TEXTS, "project__name")
    return {
        row["search_name"]: Suggestion(
            **{name: row[name] for name in _OFFERED_TEXTS},
            **actions.get(row["pk"], {}),
            assessment=row["project__name"],
        )
        for row in texts
    }
