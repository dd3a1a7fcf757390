"""Puts the rows that are not placed into the structure. Each keeps its ratings and actions."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid
from apps.projects import chains
from apps.projects.access import Actor
from apps.projects.batches import ChangedRows
from apps.projects.editing import Edit, editing
from apps.projects.models import Element, Failure, FailureMode, Function, Project
from apps.projects.models.structure import element_label
from apps.projects.services.element_copies import require_room_for
from apps.rating.services import sharing
from apps.structure.kinds import NODES
from apps.structure.ordering import align_rows, make_room
from apps.worksheets.grouping import undoing
from apps.worksheets.grouping.plan import APART, GRAVEST, Focus, Group, Plan, plan_grouping
from apps.worksheets.merging.plan import THE_REST
from apps.worksheets.models import Grouping
from apps.worksheets.reading.notes import excerpt
from apps.worksheets.reading.structure.outline import split_number, unstated_function


def group_rows(
    user: Actor,
    project_id: int,
    *,
    fingerprint: str = "",
    severities: Mapping[str, str] | None = None,
) -> Grouping:
    """With the `fingerprint` of a preview, only exactly that is done.

    `severities` has one of its `answers` by each question's id, or under "*" for all the others.
    """
    with editing(user, project_id) as edit:
        project = edit.project
        plan = plan_grouping(project)
        if fingerprint not in ("", plan.fingerprint):
            message = _("The project has changed since the preview. Check the changes again.")
            raise Conflict(message, code="stale")
        if not plan.groups:
            raise Conflict(_("There are no rows outside the structure."), code="nothing_to_group")
        answers = _answers(plan, severities or {})
        before = undoing.judgements(project)
        places = FailureMode.with_deleted.filter(project=project).values_list("position", "pk")
        positions, grouper = set(places), _Grouper(edit)
        for focus in plan.elements:
            grouper.place(focus, answers)
        grouper.linked.close()
        grouper.linked.save(edit)
        for model in (Element, Function, Failure):
            require_room_for(project, model, 0)
        chains.announce_joining(edit, [row for group in plan.groups for row in group.rows])
        align_rows(project)
        undo = {
            "made": grouper.made,
            "rows": grouper.texts_before,
            "positions": sorted(positions - set(places.all())),
            "judgements": undoing.changed_judgements(before, undoing.judgements(project)),
        }
        Grouping.objects.filter(project=project).delete()
        state = undoing.state_of(project, undo)
        return Grouping.objects.create(project=project, undo=undo, state=state)


def _answers(plan: Plan, given: Mapping[str, str]) -> dict[str, str]:
    answers = {}
    for group in plan.questions:
        answers[group.id] = answer = given.get(group.id) or given.get(THE_REST, "")
        is_for_any = group.id in given or answer in (APART, GRAVEST)
        if answer and not (is_for_any and answer in group.answers):
            raise Invalid(_("This is not a valid choice."), place=f"severities.{group.id}")
    if unanswered := [group.name for group in plan.questions if not answers[group.id]]:
        message = _(
            "Nothing was grouped. Please choose what to do where severities differ: %(names)s."
        )
        names = excerpt(", ".join(unanswered), 200)
        raise Conflict(message % {"names": names}, code="severities_differ")
    return answers


class _Grouper:
    def __init__(self, edit: Edit) -> None:
        self.edit, self.project = edit, edit.project
        self.made: list[tuple[str, int]] = []
        self.texts_before: dict[str, dict[str, str]] = {}
        self.linked = ChangedRows()
        self.last_place: dict[tuple[str, Any], int] = {}

    def _make(self, kind: str, parent: Any, **values: Any) -> Any:
        model, last = NODES[kind], self.last_place.get((kind, parent))
        position = make_room(self.project, kind, parent, None) if last is None else last + 1
        self.last_place[kind, parent] = position
        node = model(project=self.project, position=position, **{model.PARENT: parent}, **values)
        self.made.append((kind, self.edit.create(node, constraints=False).pk))
        return node

    def _element(self, label: str) -> Any:
        project = self.project
        whole = project.elements.filter(level=Element.Level.WHOLE).first() or self._make(
            "element", None, level=Element.Level.WHOLE, name=project.subject or project.name
        )
        number, name = split_number(label)
        if project.kind != Project.Kind.PROCESS or element_label(number, name) != label:
            number, name = "", label
        return self._make("element", whole, level=Element.Level.FOCUS, number=number, name=name)

    def place(self, focus: Focus, answers: Mapping[str, str]) -> None:
        element, text = focus.element or self._element(focus.label), unstated_function()
        function = element.functions.filter(text=text).first()
        for group in focus.groups:
            for at, rows in enumerate(self._settled(group, answers.get(group.id))):
                failure = None if at else group.failure
                if failure is None:
                    if not group.failure:
                        function = function or self._make("function", element, text=text)
                    parent = group.failure.function if group.failure else function
                    failure = self._make(
                        "failure", parent, name=rows[0].name, effect=rows[0].effect
                    )
                self._link(rows, failure)

    def _settled(self, group: Group, answer: str | None) -> list[list[FailureMode]]:
        if answer in (None, APART):
            return group.classes
        ids = [row.pk for row in (*group.chains, *group.rows)]
        sharing.settle_severity(self.edit, ids, None if answer == GRAVEST else int(answer or 0))
        return [group.rows]

    def _link(self, rows: list[FailureMode], failure: Failure) -> None:
        texts = chains.shared_texts(failure)
        for row in rows:
            own = {name: old for name in texts if (old := getattr(row, name)) != texts[name]}
            self.texts_before[str(row.pk)] = own
            if own:  # rare, and saving the row also keeps what it is searched by
                self.edit.update(row, constraints=False, failure=failure, **texts)
            else:
                self.linked.add(row, {"failure": failure})
