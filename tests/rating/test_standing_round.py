from apps.exchange.services import import_study
from apps.projects.models import Rating
from apps.rating.services import save_ratings
from tests.factories import make_user


def test_a_sole_rater_can_rate_whatever_numbers_a_files_rounds_have(db):
    user = make_user()
    study = {
        "format": "fmea-study",
        "version": 1,
        "name": "Press shop",
        "members": [],
        "failure_modes": [{"ref": "1", "name": "Noise"}],
        "rounds": [{"number": 2, "scope": "actions"}],
    }
    project = import_study(user, study)
    project.members.update(rates=True)
    save_ratings(user, project.pk, {project.failure_modes.get().pk: {"O": 3}})
    assert Rating.objects.get().round.number == 3
