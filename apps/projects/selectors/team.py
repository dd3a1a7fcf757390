from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from math import comb

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.core.clashes import basis_of
from apps.core.models import Change
from apps.projects.access import Access, Actor, Right, access_to, find
from apps.projects.anonymity import is_even, is_lopsided, protected_raters
from apps.projects.competence import (
    TEST,
    VOTE_SHARE,
    needs_facilitator,
    needs_retraining,
    recorded_test_scores,
)
from apps.projects.models import (
    Comparison,
    Expert,
    FailureModeComparison,
    Invitation,
    Member,
    Project,
)
from apps.projects.selectors.comparisons import (
    Topic,
    is_asked,
    items_of,
    may_answer_for,
    shortlist_of,
)
from apps.projects.weighting import weigh
from apps.scoring.weights import Judgement


@dataclass(frozen=True)
class Seat:
    member: Member
    share: float | None
    """Of the team's vote; None for someone who does not rate."""
    link: Invitation | None
    has_competence: bool
    needs_retraining: bool
    compared_factors: bool
    compared_actions: bool
    compared_shortlist: bool
    may_answer: bool

    @property
    def access_basis(self) -> str:
        """Who holds the seat, for the buttons that would shut them out."""
        return basis_of(self.member.has_account and self.member.user_id, self.link and self.link.pk)

    @property
    def has_joined(self) -> bool:
        return self.member.has_account or (self.member.user is not None and self.link is not None)


@dataclass(frozen=True)
class LateChange:
    """A change of competence after rating began, with the member's weight in per cent."""

    member: Member
    before: int
    after: int
    by: str
    at: datetime


@dataclass(frozen=True)
class Team:
    access: Access
    seats: list[Seat]
    basis: str
    """What the shares rest on at present: "direct", "competence" or "equal"."""
    criterion_weights: dict[str, float]
    experts: list[tuple[Expert, Judgement]]
    has_shortlist: bool

    @property
    def raters(self) -> list[Seat]:
        return [seat for seat in self.seats if seat.member.rates]

    @cached_property
    def asks_for(self) -> dict[str, bool]:
        """By the topic of the comparisons."""
        return {topic: is_asked(self.access.project, topic) for topic in Topic.values}

    @property
    def task_count(self) -> int:
        """Competence, and each topic that the members compare."""
        return 1 + self.asks_for[Topic.FACTORS] + self.asks_for[Topic.ACTIONS] + self.has_shortlist

    @cached_property
    def has_fixed_weights(self) -> bool:
        return bool(protected_raters(self.access.project))

    @property
    def has_even_weights(self) -> bool:
        return is_even([seat.share or 0 for seat in self.raters])

    @property
    def has_lopsided_weights(self) -> bool:
        return is_lopsided([seat.share or 0 for seat in self.raters])

    @property
    def weights_can_change(self) -> bool:
        is_free = not self.has_fixed_weights or self.has_lopsided_weights
        return is_free and not self.access.project.is_closed

    @property
    def lacks_direct_weights(self) -> bool:
        """Direct weights count only if everyone has one, so a newcomer switches them off."""
        is_auto = self.access.project.member_weighting == Project.MemberWeighting.AUTO
        return is_auto and len({seat.member.weight is None for seat in self.raters}) > 1

    @property
    def asks_competence(self) -> bool:
        is_equal = self.access.project.member_weighting == Project.MemberWeighting.EQUAL
        return self.basis != "direct" and not is_equal and not self.has_fixed_weights

    @property
    def why_equal(self) -> str:
        """Why votes are not yet weighted by competence. Only facilitators learn who failed."""
        failed = [str(seat.member) for seat in self.raters if seat.needs_retraining]
        if failed:
            reason = _(
                "Everyone counts the same, because a knowledge test was not passed, "
                "and that gives no score."
            )
            who = _("Needs training: %(names)s.") % {"names": ", ".join(failed)}
            way_out = _(
                "After training it can be taken again. "
                "Or the facilitator can enter the weights directly."
            )
            return " ".join([reason, *([who] if self.access.can_facilitate else []), way_out])
        if needs_facilitator(self.access.project):
            return _(
                "Everyone counts the same until the facilitator has entered "
                "the missing competence answers."
            )
        return _("Everyone counts the same until all have answered the competence questions.")

    @cached_property
    def uncounted_tests(self) -> list[tuple[Member, int]]:
        """Results of the knowledge test that wait for this reader, a facilitator."""
        project = self.access.project
        if not self.access.can_facilitate or not self.asks_competence or project.is_closed:
            return []
        scores = recorded_test_scores(project, [seat.member for seat in self.raters])
        return [
            (m, score) for m, score in scores.items() if score != m.competence_answers.get(TEST)
        ]

    @cached_property
    def late_changes(self) -> list[LateChange]:
        everyone = {seat.member.pk: seat.member for seat in self.seats}
        entries = Change.objects.filter(
            project_id=self.access.project.pk,
            subject=Member._meta.label_lower,
            after__has_key=VOTE_SHARE,
        )
        return [
            LateChange(
                everyone[e.subject_id],
                e.before[VOTE_SHARE],
                e.after[VOTE_SHARE],
                e.actor_name,
                e.at,
            )
            for e in entries
            if e.subject_id in everyone
        ]


def members(user: Actor, project_id: int) -> QuerySet[Member]:
    return access_to(user, project_id).project.members.select_related("user")


def experts(user: Actor, project_id: int) -> QuerySet[Expert]:
    return access_to(user, project_id).project.experts.all()


def invitations(user: Actor, project_id: int) -> QuerySet[Invitation]:
    project = access_to(user, project_id, Right.FACILITATE).project
    return Invitation.objects.filter(member__project=project).select_related("member")


def self_or_facilitated(access: Access, member_id: int) -> Member:
    """A member's competence answers are for them and the facilitators."""
    member = find(access.project.members.select_related("user"), member_id)
    if member != access.member:
        access.require(Right.FACILITATE)
    return member


def team(user: Actor, project_id: int) -> Team:
    """Who is in, what each has done, and what they weigh. Nothing here rests on a rating."""
    access = access_to(user, project_id)
    project = access.project
    everyone = list(project.members.select_related("user"))
    raters = [member for member in everyone if member.rates]
    specialists = list(project.experts.all())
    criteria = [criterion.key for criterion in project.competence_criteria]
    weights = weigh(project, raters, specialists)
    shares = dict(zip(raters, weights.weights.tolist(), strict=True))
    links = {i.member_id: i for i in Invitation.objects.live().filter(member__project=project)}
    done = Counter(
        Comparison.objects.filter(member__project=project).values_list("member", "topic")
    )
    action_pairs = comb(len(project.action_criteria), 2)
    factor_pairs = comb(len(items_of(project, Topic.FACTORS)), 2)
    shortlist = shortlist_of(project) if is_asked(project, Topic.FAILURE_MODES) else []
    on_shortlist = FailureModeComparison.objects.filter(first__in=shortlist, second__in=shortlist)
    pairs_done = Counter(on_shortlist.values_list("member", flat=True))
    seats = [
        Seat(
            member,
            shares.get(member),
            links.get(member.pk),
            has_competence=all(member.competence.get(key) for key in criteria),
            needs_retraining=needs_retraining(member),
            compared_factors=done[member.pk, "factors"] >= factor_pairs,
            compared_actions=done[member.pk, "actions"] >= action_pairs,
            compared_shortlist=pairs_done[member.pk] >= comb(len(shortlist), 2),
            may_answer=may_answer_for(access, member),
        )
        for member in everyone
    ]
    return Team(
        access,
        seats,
        weights.basis,
        dict(zip(criteria, weights.criterion_weights.tolist(), strict=True)),
        list(zip(specialists, weights.experts, strict=True)),
        has_shortlist=len(shortlist) > 1,
    )
