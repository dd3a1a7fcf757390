"""What goes with something that is moved or deleted."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.actions.models import Action
from apps.projects.access import Actor, access_to
from apps.projects.models import ControlLine, Element, Failure, FailureMode, Function, Rating
from apps.structure.kinds import look_up


@dataclass(frozen=True)
class Consequences:
    """Counts of what stands under it. A chain counts itself."""

    elements: int
    functions: int
    failures: int
    control_lines: int
    chains: int
    rated_chains: int
    ratings: int
    actions: int

    @property
    def sentence(self) -> str:
        texts = {
            "elements": ngettext("%(count)d element", "%(count)d elements", self.elements),
            "functions": ngettext("%(count)d function", "%(count)d functions", self.functions),
            "failures": ngettext(
                "%(count)d failure mode", "%(count)d failure modes", self.failures
            ),
            "chains": ngettext("%(count)d cause", "%(count)d causes", self.chains),
            "ratings": ngettext("%(count)d rating", "%(count)d ratings", self.ratings),
            "actions": ngettext("%(count)d action", "%(count)d actions", self.actions),
            "control_lines": ngettext(
                "%(count)d control plan line", "%(count)d control plan lines", self.control_lines
            ),
        }
        parts = [text % {"count": n} for key, text in texts.items() if (n := getattr(self, key))]
        if not parts:
            return _("Nothing else goes with it.")
        return _("These go with it: %(list)s.") % {"list": ", ".join(parts)}


def of_delete(user: Actor, project_id: int, kind: str, pk: int) -> Consequences:
    root = look_up(access_to(user, project_id).project, kind, pk)
    return counted(root, branch(root))


def of_move(user: Actor, project_id: int, kind: str, pk: int) -> Consequences:
    """A chain stays under its failure mode when only the work element of its cause moves."""
    root = look_up(access_to(user, project_id).project, kind, pk)
    return counted(root, branch(root, with_causes=False))


Branch = dict[type[Any], QuerySet[Any]]


def branch(root: Any, *, with_causes: bool = True) -> Branch:
    """The root and all under it, deleted or not. `with_causes` adds the causes that arise there."""

    def rows(model: Any, below: Q) -> QuerySet[Any]:
        itself = Q(pk=root.pk) if isinstance(root, model) else Q(pk__in=[])
        found: QuerySet[Any] = model.with_deleted.filter(below | itself, project=root.project_id)
        return found

    is_element = isinstance(root, Element)
    elements = rows(Element, Q(parent=root) | Q(parent__parent=root) if is_element else Q())
    functions = rows(Function, Q(element__in=elements))
    failures = rows(Failure, Q(function__in=functions))
    arising = Q(work_element__in=elements) if with_causes else Q()
    return {
        Element: elements,
        Function: functions,
        Failure: failures,
        ControlLine: rows(ControlLine, Q(function__in=functions)),
        FailureMode: rows(FailureMode, Q(failure__in=failures) | arising),
    }


def counted(root: Any, parts: Branch) -> Consequences:
    live = {model: rows.filter(deleted_at=None) for model, rows in parts.items()}
    chains = live.pop(FailureMode)
    given = Rating.objects.filter(failure_mode__in=chains).order_by()
    ratings: list[tuple[int, int | None]] = list(
        given.values_list("failure_mode", "member").distinct()
    )
    agreed = chains.filter(agreed_ratings__isnull=False, agreed_ratings__ended_at=None)
    ratings += [(pk, None) for pk in agreed.values_list("pk", flat=True)]
    under = {model: rows.count() - isinstance(root, model) for model, rows in live.items()}
    return Consequences(
        elements=under[Element],
        functions=under[Function],
        failures=under[Failure],
        control_lines=under[ControlLine],
        chains=chains.count(),
        rated_chains=len({pk for pk, _member in ratings}),
        ratings=len(ratings),
        actions=Action.objects.filter(failure_mode__in=chains).count(),
    )
