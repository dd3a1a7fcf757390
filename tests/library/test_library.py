import pytest

from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.models import Change
from apps.library import builtin, definitions, selectors, services
from apps.library.models import Hazard, SavedExpert, Scale
from apps.projects.models import Project
from apps.scoring import scales
from tests.factories import make_user


@pytest.fixture
def user(db):
    return make_user()


@pytest.mark.parametrize("key", scales.RATING_SCALES)
@pytest.mark.parametrize("kind", ["workplace", "design"])
def test_every_built_in_level_has_words_of_its_own(key, kind):
    scale = definitions.worded_scale(key, None, kind)
    for factor in scales.FACTORS:
        assert len({level.descriptions[factor] for level in scale.levels}) == len(scale.levels)
    for factor in Project(rating_scale=key, kind=kind).worded_model.factors:
        for level in scale.levels:
            assert factor.position_of(level.rating) == level.position


@pytest.mark.parametrize("rating", [11, 0, 7.5, True, "H", [7], float("nan")])
def test_a_rating_off_the_scale_is_refused(rating):
    with pytest.raises(Invalid, match="not on this scale"):
        Project().worded_model.factors[0].position_of(rating)


def test_the_wording_covers_what_scoring_knows():
    assert tuple(builtin.ACTION_CRITERIA) == scales.ACTION_CRITERIA
    assert tuple(builtin.COMPETENCE_CRITERIA) == scales.COMPETENCE_CRITERIA
    for terms in scales.COMPARISON_SCALES.values():
        assert len({str(builtin.COMPARISON_TERMS[term]) for term in terms}) == len(terms)


def test_a_scale_out_of_use_is_not_offered(db):
    Scale.objects.create(name="Old", key="old", flag_from=1, dispute_gap=1, in_use=False)
    assert [key for key, _name in selectors.scale_choices()] == list(scales.RATING_SCALES)
    with pytest.raises(Invalid):
        selectors.scale_definition("old")


def test_suggestions_put_a_match_in_the_name_first(db):
    by_effect = Hazard.objects.create(name="Kazan", effect="Yüksek ısı")
    by_name = Hazard.objects.create(name="YÜKSEK ISI", category="Z")
    found = selectors.suggest_hazards("isi yuksek")
    assert [row["id"] for row in found] == [by_name.pk, by_effect.pk]


def test_the_catalogue_takes_a_hazard_once_and_not_from_guests(user):
    services.add_hazard(user, name="Islak zemin")
    with pytest.raises(Conflict):
        services.add_hazard(user, name=" ıslak ZEMİN ")
    with pytest.raises(Forbidden):
        services.add_hazard(make_user(is_guest=True), name="Dust")
    with pytest.raises(Invalid):
        services.add_hazard(user, name="a\x00")
    assert Change.objects.get().label == "Islak zemin"


def test_saved_comparisons_hold_for_one_scale(user):
    profile = services.save_comparisons(user, "factors", "buckley", [("S", "O", "strong")])
    assert selectors.saved_comparisons(profile, "factors", "buckley", "OSD") == [
        ("S", "O", "strong")
    ]
    assert selectors.saved_comparisons(profile, "factors", "saaty", "OSD") == []
    profile = services.save_comparisons(user, "actions", "saaty", [("cost", "regulation", "3")])
    assert profile.factor_comparisons == []


@pytest.mark.parametrize(
    "answers",
    [[["a", "a", "weak"]], [["a", "b", "7"]], [["a", "b", "weak"], ["b", "a", "weak"]], [1], "ab"],
)
def test_comparisons_that_cannot_be_weighed_are_refused(user, answers):
    with pytest.raises(Invalid):
        services.save_entry(user, SavedExpert(name="Expert", comparisons=answers))


def test_history_holds_only_what_changed(user):
    services.save_profile(user, user, title="Fitter", certificate_number="7")
    for _ in range(2):
        services.save_profile(user, user, title="Foreman")
    latest, _created = Change.objects.all()
    assert (latest.before, latest.after) == ({"title": "Fitter"}, {"title": "Foreman"})
    with pytest.raises(Invalid):
        services.save_profile(user, user, competence={"education": 6})
