"""Which rows would come to share a focus element and a failure mode, and what must be asked."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from django.utils.translation import gettext as _

from apps.core.clashes import basis_of
from apps.core.errors import Blind
from apps.core.snapshots import consistent_read
from apps.projects.access import Actor, Right, access_to
from apps.projects.models import AgreedRating, Element, Failure, FailureMode, Project, Rating
from apps.rating import severity
from apps.worksheets.grid.cells import one_line
from apps.worksheets.reading.structure.chains import same_failure
from apps.worksheets.reading.structure.outline import key_of

APART, GRAVEST = "apart", "gravest"
_AGREED = 0  # in place of a member's id

Severities = dict[int, int]
"""By member: a position on the scale."""


@dataclass
class Group:
    """Rows of one item with the same failure mode and effects."""

    rows: list[FailureMode] = field(default_factory=list)
    failure: Failure | None = None
    """The structure already has it, with these `chains`."""
    chains: list[FailureMode] = field(default_factory=list)
    classes: list[list[FailureMode]] = field(default_factory=list)
    """The rows as they would be kept apart. The first class goes with the `chains`."""
    given: dict[int, list[str]] = field(default_factory=dict)
    """By row: the levels that it was given. Empty in an anonymous project."""
    levels: dict[str, str] = field(default_factory=dict)
    """By answer: each of those."""

    @property
    def id(self) -> str:
        return str(self.rows[0].pk)

    @property
    def name(self) -> str:
        return (self.failure or self.rows[0]).name

    @property
    def differs(self) -> bool:
        return len(self.classes) > 1

    @property
    def answers(self) -> list[str]:
        return [APART, GRAVEST, *self.levels] if self.differs else []

    @property
    def shown_rows(self) -> list[tuple[FailureMode, list[str]]]:
        return [(row, self.given.get(row.pk, [])) for row in (*self.chains, *self.rows)]


@dataclass
class Focus:
    label: str
    element: Element | None = None
    groups: list[Group] = field(default_factory=list)


@dataclass
class Plan:
    elements: list[Focus]
    fingerprint: str
    """Keyed, so it gives away no rating."""

    @cached_property
    def groups(self) -> list[Group]:
        return [group for focus in self.elements for group in focus.groups]

    @property
    def questions(self) -> list[Group]:
        return [group for group in self.groups if group.differs]

    @property
    def row_count(self) -> int:
        return sum(len(group.rows) for group in self.groups)


def preview_grouping(user: Actor, project_id: int) -> Plan:
    with consistent_read():
        return plan_grouping(access_to(user, project_id, Right.FACILITATE).project)


def require_revealed(project: Project) -> None:
    if project.is_blind:  # even to ask about severities would tell of them
        raise Blind(_("Rating is blind, so the grouping of rows has to wait for the reveal."))


def plan_grouping(project: Project) -> Plan:
    require_revealed(project)
    rows, severities = list(project.failure_modes.all()), _severities(project)
    placed: dict[int, list[FailureMode]] = defaultdict(list)
    for row in rows:
        placed[row.failure_id or 0].append(row)
    elements = {key_of(e.label): e for e in project.elements.filter(level=Element.Level.FOCUS)}
    failures = {
        _key(each.function.element.label, each): each
        for each in project.failures.select_related("function__element").reverse()
    }
    foci: dict[str, Focus] = {}
    groups: dict[object, Group] = {}
    for row in placed[0]:
        label = one_line(row.item) or _("General")
        focus = foci.setdefault(key_of(label), Focus(label, elements.get(key_of(label))))
        if (key := _key(label, row)) not in groups:
            failure = failures.get(key)
            groups[key] = Group([], failure, placed[failure.pk] if failure else [])
            focus.groups.append(groups[key])
        groups[key].rows.append(row)
    for group in groups.values():
        _compare(group, severities, project)
    facts = [
        (
            group.failure and group.failure.pk,
            [(row.pk, row.item, row.name, row.effect) for row in (*group.chains, *group.rows)],
            group.differs and [sorted(severities[row.pk].items()) for row, _ in group.shown_rows],
        )
        for group in groups.values()
    ]
    return Plan(list(foci.values()), basis_of(project.pk, project.anonymous, facts))


def _key(item: str, named: Failure | FailureMode) -> object:
    return key_of(item), same_failure(named.name, named.effect)


def _severities(project: Project) -> dict[int, Severities]:
    """By row."""
    found: dict[int, Severities] = defaultdict(dict)
    for rating in severity.latest_of(Rating.objects.filter(failure_mode__project=project)):
        if rating.severity:
            found[rating.failure_mode_id][rating.member_id] = rating.severity
    for agreed in AgreedRating.objects.filter(failure_mode__project=project, ended_at=None):
        if agreed.severity:
            found[agreed.failure_mode_id][_AGREED] = agreed.severity
    return found


def _compare(group: Group, severities: dict[int, Severities], project: Project) -> None:
    held: list[Severities] = [{k: v for row in group.chains for k, v in severities[row.pk].items()}]
    group.classes = [[]]
    for row in group.rows:
        own = severities[row.pk]
        fitting = (
            at for at, each in enumerate(held) if all(each.get(k, v) == v for k, v in own.items())
        )
        if (at := next(fitting, len(held))) == len(held):
            held.append({})
            group.classes.append([])
        held[at] |= own
        group.classes[at].append(row)
    if not group.differs:
        return
    if project.anonymous:  # which rows were rated alike is nobody's business
        group.classes = [[]] * bool(group.failure) + [[row] for row in group.rows]
        return
    levels = severity.factor_of(project.worded_model).levels
    positions = {row.pk: sorted({*severities[row.pk].values()}) for row, _ in group.shown_rows}
    group.given = {pk: [str(levels[at - 1].rating) for at in own] for pk, own in positions.items()}
    used = sorted({at for own in positions.values() for at in own}, reverse=True)
    group.levels = {str(at): str(levels[at - 1].rating) for at in used}
