"""Which rows the sheet lists, and in what order. While rating is blind, no score has a say."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.actions.selectors import overdue_rows
from apps.core import limits
from apps.core.text import sort_key
from apps.projects.models import FailureMode
from apps.projects.selectors.worksheet import matching_ids
from apps.results.listing import FILTERS
from apps.workspace.sheet.columns import DUE, OWNER, RATING, SCORE, STATUS, TEXT, Column
from apps.workspace.sheet.rows import Results
from apps.workspace.sheet.viewpoint import Viewpoint

BAND = "band."


@dataclass(frozen=True)
class Query:
    search: str
    item: str
    show: str
    sort: str
    """A column's field, with "-" before it to reverse."""
    is_grouped: bool

    @classmethod
    def from_parameters(
        cls, given: Mapping[str, Any], view: Viewpoint, columns: list[Column]
    ) -> "Query":
        """What is not on offer is passed over: a bookmark may date from before a round."""
        show, sort = given.get("show", ""), given.get("sort", "")
        sorts = [each.field for each in sortable(view, columns)]
        return cls(
            search=given.get("q", "").strip(),
            item=given.get("item", ""),
            show=show if show in filters_for(view) else "",
            sort=sort if sort.removeprefix("-") in sorts else "",
            is_grouped=bool(given.get("group")),
        )

    @property
    def narrows(self) -> bool:
        return bool(self.search or self.item or self.show)

    @property
    def reorders(self) -> bool:
        return bool(self.sort or self.is_grouped)


def sortable(view: Viewpoint, columns: list[Column]) -> list[Column]:
    parts = ("text", "action") if view.project.is_blind else ("text", "rating", "action")
    return [each for each in columns if each.part in parts]


def filters_for(view: Viewpoint) -> dict[str, str]:
    by_action = {
        "no_action": _("Without an action"),
        "unfinished": _("With an unfinished action"),
        "overdue": _("With an overdue action"),
        "mine": _("With an action of mine"),
    }
    if view.project.is_blind:
        return by_action
    bands = {BAND + key: str(band.name) for key, band in view.model.bands.items()}
    marks = {"unrated": _("Unrated"), "flagged": _("Flagged"), "overlooked": _("Overlooked")}
    return bands | marks | by_action


def items_by_row(view: Viewpoint) -> dict[int, str]:
    """On one line and of bounded length, since an item has to survive a form and an address."""
    rows = view.project.failure_modes.values_list("pk", "item")
    return {pk: " ".join(item.split())[: limits.NAME_LENGTH].strip() for pk, item in rows}


def listed_ids(
    view: Viewpoint, query: Query, items: Mapping[int, str], results: Results
) -> list[int]:
    """Rows without a value to sort by go last. A group stands where its first row would."""
    ids = list(items)
    if query.search:
        found = matching_ids(view.project.failure_modes.all(), query.search)
        ids = [pk for pk in found if pk in items]
    if query.item:
        ids = [pk for pk in ids if items[pk] == query.item]
    if query.show:
        ids = list(filter(_test_for(view, query.show, results), ids))
    if query.sort:
        keys = _sort_keys(view, query.sort.removeprefix("-"), results)
        valued = [pk for pk in ids if pk in keys]
        valued.sort(key=keys.__getitem__, reverse=query.sort.startswith("-"))
        ids = valued + [pk for pk in ids if pk not in keys]
    if query.is_grouped:
        groups: dict[str, list[int]] = {}
        for pk in ids:
            groups.setdefault(items[pk], []).append(pk)
        ids = [pk for group in groups.values() for pk in group]
    return ids


def _live_actions(view: Viewpoint) -> QuerySet[Action]:
    actions = Action.objects.filter(failure_mode__project=view.project)
    return actions.exclude(status=Action.Status.DROPPED)


def _test_for(view: Viewpoint, show: str, results: Results) -> Callable[[int], bool]:
    if show.startswith(BAND) or show == "unrated":
        band = show.removeprefix(BAND) if show.startswith(BAND) else None
        return lambda pk: (results[pk]["today"]["band"] if pk in results else None) == band
    if show in FILTERS:
        return lambda pk: pk in results and FILTERS[show](results[pk])
    actions = _live_actions(view)
    chosen = {
        "no_action": actions,
        "unfinished": actions.filter(status__in=Action.UNFINISHED),
        "overdue": overdue_rows(actions),
        "mine": actions.filter(owner__user=view.access.user.pk),
    }[show]
    having = set(chosen.values_list("failure_mode", flat=True))
    return lambda pk: (pk in having) != (show == "no_action")


def _sort_keys(view: Viewpoint, name: str, results: Results) -> dict[int, Any]:
    language = get_language()
    if name in FailureMode.TEXT_FIELDS:
        texts = view.project.failure_modes.values_list("pk", name)
        return {pk: sort_key(text[: limits.NAME_LENGTH], language) for pk, text in texts if text}
    if name == SCORE:
        return {pk: row["today"]["place"] for pk, row in results.items() if row["today"]["band"]}
    if name.startswith(RATING):
        levels = ((pk, row["team"][name.removeprefix(RATING)]) for pk, row in results.items())
        return {pk: -level for pk, level in levels if level is not None}
    # Of several actions, the one that comes first speaks for the row.
    keys: dict[int, Any] = {}
    for pk, key in _action_keys(view, name):
        keys[pk] = min(keys.get(pk, key), key)
    return keys


def _action_keys(view: Viewpoint, name: str) -> list[tuple[int, Any]]:
    actions, language = _live_actions(view), get_language()
    if name == DUE:
        return list(actions.exclude(due_on=None).values_list("failure_mode", "due_on"))
    if name == STATUS:
        order = Action.Status.values
        return [(pk, order.index(s)) for pk, s in actions.values_list("failure_mode", "status")]
    sources = {TEXT: ("text",), OWNER: ("owner__name", "owner_name")}[name]
    texts = (
        (pk, each[0] or each[-1]) for pk, *each in actions.values_list("failure_mode", *sources)
    )
    return [(pk, sort_key(text[: limits.NAME_LENGTH], language)) for pk, text in texts if text]
