"""Walking through a checklist: the answers so far, and the hazard that a "no" becomes."""

from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Invalid, NotFound
from apps.core.searching import search_key
from apps.projects.access import Access, Actor, Right, access_to
from apps.projects.editing import editing
from apps.projects.models import FailureMode
from apps.projects.services.worksheet import may_edit, restore_failure_mode
from apps.reuse.carrying import CarriedHazard, add_hazards
from apps.reuse.checklists import LANGUAGES, SECTORS, Checklist, Question, get_checklist
from apps.reuse.models import ChecklistAnswer

Answer = ChecklistAnswer.Answer


@dataclass(frozen=True)
class Step:
    question: Question
    answer: str = ""
    failure_mode: FailureMode | None = None
    """The question's hazard, while it is on the worksheet."""


@dataclass(frozen=True)
class Walk:
    checklist: Checklist
    steps: list[Step]

    @property
    def answered(self) -> int:
        return sum(bool(step.answer) for step in self.steps)

    @property
    def answered_no(self) -> int:
        return sum(step.answer == Answer.NO for step in self.steps)

    @property
    def next_step(self) -> Step | None:
        return next((step for step in self.steps if not step.answer), None)


def list_walks(user: Actor, project_id: int) -> list[Walk]:
    stored = access_to(user, project_id).project.checklist_answers.select_related("failure_mode")
    answers = {(row.checklist, row.question): row for row in stored}
    return [
        Walk(
            checklist,
            [_step(q, answers.get((checklist.key, key))) for key, q in checklist.questions.items()],
        )
        for checklist in map(get_checklist, SECTORS)
    ]


def get_walk(user: Actor, project_id: int, checklist: str) -> Walk:
    for walk in list_walks(user, project_id):
        if walk.checklist.key == checklist:
            return walk
    raise NotFound


@transaction.atomic
def answer_question(
    user: Actor,
    project_id: int,
    checklist: str,
    question: str,
    answer: str,
    *,
    expected: str | None = None,
    item: str = "",
) -> Step:
    """`expected` is the answer that the sender last saw, "" for none. A new hazard gets `item`.

    A question makes its hazard once. A later "yes" leaves it, since it may have been rated.
    """
    access = access_to(user, project_id, Right.CONTRIBUTE, lock=True)
    asked = get_checklist(checklist).questions.get(question)
    if asked is None:
        raise NotFound(_("This checklist has no such question."), place="question")
    if answer not in Answer.values:
        raise Invalid(_("Answer yes, no or does not apply."), place="answer")
    place = {"project": access.project, "checklist": checklist, "question": question}
    row = ChecklistAnswer.objects.filter(**place).first() or ChecklistAnswer(**place)
    if row.answer == answer:
        return _step(asked, row)
    if expected not in (None, row.answer):
        raise Conflict(_("Someone has answered this since you opened the page."), code="stale")
    hazard = _hazard_for(access, row, asked, item) if answer == Answer.NO else row.failure_mode
    with editing(user, project_id, Right.CONTRIBUTE, rescore=False) as edit:
        if row.pk:
            edit.update(row, answer=answer, failure_mode=hazard)
        else:
            row.answer, row.failure_mode = answer, hazard
            edit.create(row)
    return _step(asked, row)


def _hazard_for(access: Access, row: ChecklistAnswer, asked: Question, item: str) -> FailureMode:
    user, project, earlier = access.user, access.project, row.failure_mode
    if earlier and not earlier.deleted_at:
        return earlier
    # A template or a copy may have brought it along, in either language.
    wordings = (get_checklist(row.checklist, each).questions[asked.key] for each in LANGUAGES)
    names = [search_key(each.hazard) for each in wordings]
    if listed := project.failure_modes.filter(search_name__in=names).first():
        return listed
    if earlier and may_edit(access, earlier):
        return restore_failure_mode(user, project.pk, earlier.pk)
    return add_hazards(user, project.pk, [_prefilled(asked, item)])[0]


def _prefilled(question: Question, item: str) -> CarriedHazard:
    texts = {name: getattr(question, name) for name in ("source", "activity", "effect", "exposed")}
    return {
        "texts": texts | {"name": question.hazard, "item": item},
        "actions": [{"text": question.action, "control": question.control}],
    }


def _step(question: Question, row: ChecklistAnswer | None) -> Step:
    if row is None:
        return Step(question)
    hazard = row.failure_mode
    return Step(question, row.answer, hazard if hazard and not hazard.deleted_at else None)
