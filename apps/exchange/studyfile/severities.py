"""Where a member has several severities for the chains of one failure mode."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.exchange.studyfile import schema
from apps.exchange.studyfile.places import place_of
from apps.exchange.studyfile.shape import MOST_WARNINGS
from apps.library.risk_models.factors import FACTORS

KEY = next(key for key, factor in FACTORS.items() if factor.field == "severity")


def differing_severities(study: schema.StudyFile) -> list[str]:
    """Warnings. No refusal: sheets from elsewhere are like this, and no rating may be lost."""
    message = _(
        "%(place)s differs from the severity of another cause of the same failure mode. Both are "
        "kept until that member rates it again."
    )
    places = list(_places(study))[:MOST_WARNINGS]
    return [message % {"place": place} for place in places]


def _places(study: schema.StudyFile) -> Iterator[str]:
    first: dict[tuple[str, str], object] = {}
    for index, row in enumerate(study.failure_modes):
        if row.failure is None:
            continue
        for member, rating in row.ratings.items():
            level = rating and getattr(rating, KEY)
            if level and first.setdefault((row.failure, member), level) != level:
                yield place_of(("failure_modes", index, "ratings", member, KEY))
