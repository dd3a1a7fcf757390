import json
from functools import reduce
from operator import getitem

import pytest

from apps.core import limits
from apps.core.errors import Invalid, TooLarge
from apps.exchange.services import import_study
from apps.exchange.studyfile.decoding import walk
from apps.exchange.studyfile.parser import parse_study
from apps.exchange.studyfile.places import place_of
from apps.projects.models import Project
from tests.factories import case, make_user
from tests.full_study import approved_study, full_study

ABSENT = ...  # unlike object(), it gives a test the same id in every process


def changed(study, path, value):
    """`path` is written as in a message, with dots for brackets too."""
    *parents, last = (int(step) if step.isdigit() else step for step in path.split("."))
    parent = reduce(getitem, parents, study)
    if value is ABSENT:
        del parent[last]
    else:
        parent[last] = value
    return json.dumps(study).encode()


def refusal(data):
    with pytest.raises(Invalid) as caught:
        parse_study(data)
    return caught.value


def test_the_message_names_the_place_and_the_cause():
    error = refusal(changed(case("yarn-mill"), "failure_modes.3.ratings.DM2.S", 11))
    assert str(error) == "failure_modes[3].ratings.DM2.S: 11 is not on this scale"


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("format", "fmea", 'the format must be "fmea-study"'),
        ("version", 3, "version 3, which is newer than version 2"),
        ("version", True, "a whole number from 1 to 2"),
        ("name", ABSENT, "missing"),
        ("name", " ", "cannot be empty"),
        ("name", "x" * 201, "At most 200"),
        ("stage", "closed", "must end with an approved revision"),
        ("setings", {}, "Did you mean settings?"),
        ("settings.zeta", 0, "not between"),
        ("settings.factor_weights", {"O": 0, "S": 0, "D": 0}, "above 0"),
        ("record.valid_until", "2020-01-01", "before the assessment"),
        ("record.assessed_on", "2024-02-30", "not a date"),
        ("scale.levels.1.value", 1, "higher value than level low"),
        ("scale.flag_from", 10, "between the lowest and highest value"),
        ("members.1.id", "A", "already used at members[0].id"),
        ("participants.0.id", "B", "already used at members[1].id"),
        ("members.0.weight", -1, "not between"),
        ("members.0.competence.experience", 2.5, "not a whole number"),
        ("members.0.competence.luck", 1, "not one of: experience, education"),
        ("members.0.factor_comparisons.2", ["O", "S", "2"], "compared twice"),
        ("members.0.factor_comparisons.0.2", "strong", "not one of"),
        ("members.0.failure_mode_comparisons.0.1", "P-9", "No failure mode has the ref P-9"),
        ("failure_modes.2.ref", "P-1", "already used at failure_modes[0].ref"),
        ("failure_modes.0.ratings.Z", {}, "No member has the id Z"),
        ("failure_modes.0.ratings.B.s", "low", "The factors are O, S and D"),
        ("failure_modes.0.ratings.B.S", True, "true is not on this scale"),
        ("failure_modes.0.ratings.A.round", 3, "not one of: 1, 2"),
        ("failure_modes.0.actions.0.ratings.A.cost", 0.3, "not one of: 0, 0.25"),
        ("failure_modes.0.actions.0.due_on", "2024-01-01", "before the start"),
        ("failure_modes.0.actions.1.drop_reason", ABSENT, "why the action was dropped"),
        ("failure_modes.0.actions.0.photos.0.sha256", "f" * 64, "not among the file's images"),
        ("failure_modes", [{}] * 20_001, "the limit is 20000"),
        ("unheard_of", float("nan"), "NaN is not a number"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_wrong_value_is_refused_at_its_place(path, value, cause):
    study = full_study()
    if path == "setings":
        del study["settings"]
    error = refusal(changed(study, path, value))
    assert error.place.replace("[", ".").replace("]", "") == path
    assert cause in error.message


@pytest.mark.parametrize(
    "poison",
    ["a\x00b", "\ud800", float("nan"), float("inf"), 10**400, [[[[1]]]]],
    ids=["NUL", "lone surrogate", "NaN", "infinity", "huge", "nested"],
)
def test_no_value_anywhere_in_a_file_can_be_poison(poison):
    study = full_study()
    leaves = [path for path, value in walk(study) if not isinstance(value, dict | list)]
    for path in leaves:
        if path[0] != "images":
            parent = reduce(getitem, path[:-1], study)
            good, parent[path[-1]] = parent[path[-1]], poison
            error = refusal(json.dumps(study).encode())
            parent[path[-1]] = good
            assert error.place in (place_of(path), place_of(path[:-1]))
            assert str(error).isprintable()


@pytest.mark.parametrize("poison", ["a\x00b", "\udfff"], ids=["NUL", "lone surrogate"])
def test_no_key_anywhere_in_a_file_can_be_poison(poison):
    study = full_study()
    for path, value in list(walk(study)):
        if isinstance(value, dict):
            value[poison] = next(iter(value.values()))
            error = refusal(json.dumps(study).encode())
            del value[poison]
            assert error.place.startswith(place_of(path))
            assert str(error).isprintable()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" ", "The file is empty."),
        (b"[]", "it must be one JSON object"),
        (b'{"name": "\xe7elik"}', "not text in UTF-8 (see byte 11)"),
        (b'{"a": 1\n "b": 2}', "line 2, column 2: This is not valid JSON"),
        (b'{"name": "a\x00"}', "line 1, column 12: The text holds a character"),
        (b'{"a": "[[", "b":\n' + b"[" * 100_000, "line 2, column 20: This is nested too deeply"),
        (b'{"a":\n ' + b"9" * 5_000 + b"}", "line 2, column 2: This number has too many digits"),
        (b'{"members": [{"id": "A", "id": "B"}]}', "members[0].id: This key appears twice"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_damaged_file_gets_a_plain_message(data, message):
    assert message in str(refusal(data))


def test_a_file_over_the_limit_is_refused_unread():
    assert isinstance(refusal(b"{" * (limits.UPLOAD_BYTES + 1)), TooLarge)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_is_read(encoding):
    data = json.dumps(full_study(), ensure_ascii=False).encode(encoding)
    assert parse_study(data).name == full_study()["name"]


def test_a_key_from_a_later_release_is_passed_over_with_a_warning():
    study = parse_study(changed(case("radiator"), "failure_modes.0.budget", 5))
    assert study.warnings == [
        "failure_modes[0].budget: This key is not known and was left out (1 time)."
    ]


def test_a_photo_that_is_not_what_its_key_says_is_refused(db):
    study = full_study()
    first, second = study["images"]
    study["images"][first] = study["images"][second]
    with pytest.raises(Invalid, match=r"images\..*damaged"):
        import_study(make_user(), study)
    assert not Project.objects.exists()


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("study.failure_modes.0.ratings.B.S", "vast"),
        ("result.counts", ABSENT),
        ("result.failure_modes", []),
        ("result.failure_modes.0.actions", []),
        ("result.failure_modes.0.scores.rpn1", "0.4"),
        ("result.failure_modes.0.ranks.rpn3", ABSENT),
        ("result.failure_modes.0.priority", "soon"),
        ("result.member_weights.A", ABSENT),
        ("result.weights.factor.members.B.S", float("nan")),
        ("result.warning_details", [{"code": "unrated"}]),
        ("result.sensitivity", {"simulation": [], "top": None}),
    ],
    ids=str,
)
def test_a_damaged_revision_is_refused_at_its_place(path, value):
    error = refusal(changed(approved_study(), f"revisions.0.{path}", value))
    assert error.place.replace("[", ".").replace("]", "") == f"revisions.0.{path}"


def test_an_approved_score_that_was_edited_draws_a_warning():
    assert parse_study(approved_study()).warnings == []
    data = changed(approved_study(), "revisions.0.result.failure_modes.0.scores.rpn3", 0.99)
    assert parse_study(data).warnings == [
        "revisions[0].result.failure_modes[0]: "
        "This approved result is not what the approved ratings give."
    ]
