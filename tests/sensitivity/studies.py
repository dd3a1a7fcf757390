from dataclasses import dataclass

from apps.accounts.models import User
from apps.exchange.services import import_study
from apps.projects.editing import editing
from apps.projects.models import Project, Rating
from tests import factories


@dataclass
class Imported:
    facilitator: User
    project: Project


def imported(study):
    user = factories.make_user()
    return Imported(user, import_study(user, study))


def rated(*rows, **settings):
    """Each row holds one (O, S, D) for each member, or None where they did not rate."""
    keys = [f"M{number}" for number in range(1, len(rows[0]) + 1)]
    modes = [
        {
            "ref": str(ref),
            "name": f"Hazard {ref}",
            "ratings": {
                key: dict(zip("OSD", given, strict=True))
                for key, given in zip(keys, row, strict=True)
                if given
            },
        }
        for ref, row in enumerate(rows, 1)
    ]
    members = [{"id": key, "name": f"Member {key}"} for key in keys]
    blank = {"name": "Press shop", "experts": [], "settings": settings}
    return imported(
        factories.case("yarn-mill") | blank | {"members": members, "failure_modes": modes}
    )


def change_a_rating(people):
    with editing(people.facilitator, people.project.pk) as edit:
        rating = Rating.objects.filter(round__project=people.project).earliest("pk")
        edit.update(rating, severity=rating.severity % 10 + 1)


def refs(rows):
    return [row["ref"] for row in rows]
