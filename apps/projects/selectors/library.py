"""What the library can offer a project."""

from django.db.models import QuerySet

from apps.core import limits
from apps.library import selectors as library
from apps.library.models import Profile
from apps.projects.access import Access, Right
from apps.projects.models import Project
from apps.scoring.inputs import Comparison


def experts_on_offer(project: Project) -> list[tuple[str, list[Comparison]]]:
    present = list(project.experts.values_list("name", flat=True))
    keys = [criterion.key for criterion in project.competence_criteria]
    saved = library.saved_experts(project.comparison_scale, keys)
    return [expert for expert in saved if expert[0] not in present][: limits.EXPERTS - len(present)]


def people_on_offer(access: Access) -> QuerySet[Profile]:
    access.require(Right.FACILITATE)
    seated = access.project.members.exclude(user=None).values("user")
    return Profile.objects.exclude(user__in=seated).exclude(user__is_active=False)
