"""What one member answers must make no difference to what anyone else is sent."""

import pytest

from apps.projects.models import Member, Project
from tests.api.tools import Caller, levels, operations
from tests.api.world import ids_for, make_world
from tests.factories import make_user

pytestmark = pytest.mark.django_db
HIGH, LOW = ["high"] * 3, ["low"] * 3


def everything_readable(caller):
    """Each reply with its ETag, by operation."""
    replies = {}
    for name, (method, path, operation) in operations().items():
        if method == "get" and ("{" in path or name == "list_workplaces"):
            caller.ids = ids_for(path, caller.ids)
            parameters = {parameter.get("name") for parameter in operation["parameters"]}
            query = {"old": 1, "risk_model": "action_priority", "paper_of": caller.ids["member_id"]}
            reply = caller.send(name, **{key: query[key] for key in query.keys() & parameters})
            replies[name] = (reply.status_code, reply.content, reply.get("ETag"))
    return replies


def people(stage):
    user, rater = make_user(), make_user()
    ids = make_world(user, stage)
    Member.objects.filter(pk=ids["member_id"]).update(user=rater)
    return Caller(user, **ids), Caller(rater, **ids)


def test_the_facilitator_cannot_tell_one_blind_answer_from_another():
    facilitator, rater = people("rating")
    facilitator.open_rerating()

    def answer(given, note, score, comparison):
        rater.set_my_rating(levels(*given, note=note))
        rater.set_my_action_rating({"scores": {"cost": score}})
        rater.set_my_rating_after(levels(*given, note=note))
        rater.set_member_comparisons({"comparisons": [comparison]})
        return everything_readable(facilitator)

    one = answer(HIGH, "Deadly", 1, ["P-1", "P-2", "9"])
    another = answer(LOW, "Harmless", 0, ["P-2", "P-1", "2"])
    # The approval's version counts changes to the record, whatever they were.
    assert [name for name in one if one[name] != another[name]] == ["get_approval"]
    for name in ("get_results", "export_study", "list_ratings", "get_working", "get_report_file"):
        assert one[name][0] == 409


def test_rating_again_is_blind_for_its_action():
    facilitator, rater = people("discussion")
    facilitator.open_rerating()
    rater.set_my_rating_after(levels(*HIGH, note="Still deadly"))
    replies = everything_readable(facilitator)
    assert [name for name, reply in replies.items() if b"Still deadly" in reply[1]] == []
    assert facilitator.get_results()["failure_modes"][0]["actions"][0]["rpn1_after"] is None


def test_a_paper_form_is_saved_for_its_member_and_never_read_back():
    facilitator, rater = people("rating")
    paper = {"paper_of": facilitator.ids["member_id"]}
    saved = facilitator.set_my_rating(levels(*HIGH), **paper)
    assert (saved["S"], saved["hidden"]) == (None, ["O", "S", "D"])
    assert rater.get_my_rating()["S"] == "high"
    assert rater.refused("set_my_rating", levels(*LOW), **paper)[0] == 403

    rater.set_my_rating(levels(*LOW))
    assert facilitator.refused("set_my_rating", levels(*HIGH), **paper)[1] == "answered_by_member"


def test_an_anonymous_project_names_only_your_own_ratings():
    facilitator, _rater = people("discussion")
    Project.objects.update(anonymous=True)
    action = facilitator.list_action_ratings()["results"][0]
    for ballots in (
        facilitator.list_ratings()["results"][0]["ratings"],
        action["ratings"],
        action["ratings_after"],
    ):
        others = [ballot for ballot in ballots if not ballot["is_own"]]
        assert [(one["member"], one["rater"][:5], one["from_paper"]) for one in others] == [
            (None, "Rater", False)
        ]
    assert facilitator.get_analysis()["result"]["members"] == []
    assert "Operator" not in str(facilitator.get_working()["ratings"])
    for name in ("get_member_comparisons", "export_study", "export_worksheet"):
        assert facilitator.refused(name)[0] == 403
