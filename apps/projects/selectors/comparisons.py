"""One person's answers on one topic, and the weights that follow."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import comb

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.errors import Blind, Forbidden, NotFound
from apps.library.risk_models.factors import FACTORS
from apps.projects.access import Access, Actor, access_to, find
from apps.projects.anonymity import has_fixed_comparisons
from apps.projects.models import (
    Expert,
    FailureMode,
    Member,
    Project,
)
from apps.scoring import scales
from apps.scoring.inputs import Comparison as Answer
from apps.scoring.weights import Judgement, crisp_ahp, judge

Pair = frozenset[str]


class Topic(TextChoices):
    FACTORS = "factors", gettext_lazy("Risk factors")
    ACTIONS = "actions", gettext_lazy("Action criteria")
    FAILURE_MODES = "failure_modes", gettext_lazy("Shortlisted failure modes")
    COMPETENCE = "competence", gettext_lazy("Competence criteria")


@dataclass(frozen=True)
class Item:
    key: str
    name: str
    hint: str


@dataclass(frozen=True)
class Questionnaire:
    access: Access
    topic: str
    person: Member | Expert
    items: list[Item]
    answers: list[Answer]
    hidden: set[Pair]
    """Pairs that someone else answered from this seat, and that the reader may not see."""

    @property
    def applies(self) -> bool:
        return bool(self.items) or is_asked(self.access.project, self.topic)

    @property
    def pairs(self) -> list[tuple[Item, Item]]:
        return list(combinations(self.items, 2))

    @property
    def answered(self) -> set[Pair]:
        return self.hidden | {frozenset(answer[:2]) for answer in self.answers}

    @property
    def judgement(self) -> Judgement:
        keys = [item.key for item in self.items]
        return judge(keys, self.answers, self.access.project.comparison_scale)

    @property
    def weights(self) -> dict[str, float]:
        """By key, as scoring uses them: AHP-RPN takes a shortlist's eigenvector."""
        judgement = self.judgement
        weights = judgement.weights
        if self.topic == Topic.FAILURE_MODES and judgement.matrix is not None:
            weights = crisp_ahp(judgement.matrix[..., 1])
        return dict(zip((item.key for item in self.items), weights.tolist(), strict=True))

    @property
    def may_answer(self) -> bool:
        return may_answer_for(self.access, self.person)

    @cached_property
    def is_fixed(self) -> bool:
        """Changing these answers would give an anonymous rater away."""
        person = self.person
        return isinstance(person, Member) and has_fixed_comparisons(
            self.access.project, person, self.topic
        )

    def answer_on(self, pair: tuple[Item, Item]) -> Answer | None:
        keys = {item.key for item in pair}
        return next((answer for answer in self.answers if set(answer[:2]) == keys), None)


def questionnaire(
    user: Actor, project_id: int, topic: str, person_id: int | None = None
) -> Questionnaire:
    """`person_id` is an expert's for "competence", else a member's; by default the user's own."""
    access = access_to(user, project_id)
    project = access.project
    person = person_for(access, topic, person_id)
    items = items_of(project, topic)
    keys = {item.key for item in items}
    hidden: set[Pair] = set()
    if topic == Topic.FAILURE_MODES and isinstance(person, Member):
        answers, hidden = _shortlist_answers(access, person)
    else:
        rows = person.comparisons.filter(topic=topic)
        answers = list(rows.values_list("first", "second", "term"))
    answers = [answer for answer in answers if keys.issuperset(answer[:2])]
    return Questionnaire(access, topic, person, items, answers, {p for p in hidden if p <= keys})


def person_for(access: Access, topic: str, person_id: int | None) -> Member | Expert:
    if topic not in Topic.values:
        raise NotFound
    if topic == Topic.COMPETENCE:
        return find(access.project.experts.all(), person_id or 0)
    if person_id is not None:
        return find(access.project.members.filter(rates=True), person_id)
    if access.member is None or not access.can_rate:
        raise Forbidden(_("Only those who rate make comparisons."))
    return access.member


def may_answer_for(access: Access, person: Member | Expert) -> bool:
    """People answer for themselves. A facilitator answers for those who cannot sign in."""
    if isinstance(person, Expert) or person.user_id is None:
        return access.can_facilitate
    return person == access.member


def is_asked(project: Project, topic: str) -> bool:
    """Whether any method of the project's risk model would use the answers."""
    rules = project.worded_model.rules
    if topic == Topic.ACTIONS:  # they weigh only the burden of an action
        return rules.weighs_factors or project.failure_modes.exclude(actions=None).exists()
    return topic == Topic.COMPETENCE or rules.weighs_factors


def items_of(project: Project, topic: str) -> list[Item]:
    if topic in (Topic.FACTORS, Topic.FAILURE_MODES) and not is_asked(project, topic):
        return []
    if topic == Topic.FACTORS:
        return [
            Item(key, str(FACTORS[key].name), str(FACTORS[key].question)) for key in scales.FACTORS
        ]
    if topic == Topic.FAILURE_MODES:
        return [Item(row.ref, row.name, row.item) for row in shortlist_of(project)]
    criteria = project.action_criteria if topic == Topic.ACTIONS else project.competence_criteria
    return [Item(criterion.key, criterion.name, criterion.question) for criterion in criteria]


def shortlist_of(project: Project) -> list[FailureMode]:
    return list(project.failure_modes.filter(shortlisted=True))


def _shortlist_answers(access: Access, member: Member) -> tuple[list[Answer], set[Pair]]:
    """These say how risky a failure mode is, so they are as private as a rating."""
    project = access.project
    private = project.is_blind or project.anonymous
    if private and not may_answer_for(access, member):
        if project.is_blind:
            raise Blind
        raise Forbidden(_("This project shows answers without names."))
    answers, hidden = [], set()
    rows = member.failure_mode_comparisons.filter(first__deleted_at=None, second__deleted_at=None)
    for row in rows.select_related("first", "second"):
        if private and not member.held_seat_at(row.saved_at):
            hidden.add(frozenset((row.first.ref, row.second.ref)))
        else:
            answers.append((row.first.ref, row.second.ref, row.term))
    return answers, hidden


def has_to_compare(project: Project, member: Member, topic: str) -> bool:
    """Some pair is unanswered, and its answer would count."""
    if topic == Topic.FACTORS and project.factor_weights:
        return False
    if has_fixed_comparisons(project, member, topic):
        return False
    return member.comparisons.filter(topic=topic).count() < comb(len(items_of(project, topic)), 2)
