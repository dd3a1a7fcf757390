"""What each rater's vote weighs today."""

from collections.abc import Sequence

from apps.projects.models import Comparison, Expert, Member, Project
from apps.scoring import inputs
from apps.scoring.team import MemberWeights, member_weights


def weigh(project: Project, raters: Sequence[Member], experts: Sequence[Expert]) -> MemberWeights:
    answers: dict[int, list[inputs.Comparison]] = {expert.pk: [] for expert in experts}
    rows = Comparison.objects.filter(expert__in=experts)
    for expert_id, first, second, term in rows.values_list("expert", "first", "second", "term"):
        answers[expert_id].append((first, second, term))
    return member_weights(
        [inputs.Member(member.key, member.weight, member.competence) for member in raters],
        list(answers.values()),
        inputs.Settings(
            comparison_scale=project.comparison_scale, member_weighting=project.member_weighting
        ),
        [criterion.key for criterion in project.competence_criteria],
    )


def vote_shares(project: Project) -> dict[int, float]:
    """By the rater's id. They sum to 1."""
    raters = list(project.members.filter(rates=True))
    weights = weigh(project, raters, list(project.experts.all())).weights
    return dict(zip((rater.pk for rater in raters), weights.tolist(), strict=True))
