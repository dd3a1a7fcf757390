"""Bad input is refused in one format, by its place, and saves nothing."""

import pytest

from apps.actions.models import Action
from apps.core.models import Change
from apps.projects.models import Rating
from tests import factories
from tests.api.tools import levels, upload


def test_the_frameworks_own_errors_have_the_same_format(api, team):
    client, url = api.facilitator.client, f"/api/v1/projects/{team.project.pk}/"
    replies = [
        client.delete(url),
        client.patch(url, "name=x", content_type="text/plain"),
        client.patch(url, '{"name": }', content_type="application/json"),
        client.get(f"{url}nothing/"),
        client.get(f"/api/v1/projects/{10**30}/", headers={"Accept": "text/html"}),
    ]
    assert [(reply.status_code, reply.json()["code"]) for reply in replies] == [
        (405, "method_not_allowed"),
        (415, "unsupported_media_type"),
        (400, "invalid"),
        (404, "not_found"),
        (404, "not_found"),
    ]
    assert all(set(reply.json()) == {"code", "detail", "errors"} for reply in replies)


def test_a_refusal_says_what_would_have_been_right(api, team):
    client, url = api.facilitator.client, f"/api/v1/projects/{team.project.pk}/"
    replies = {
        "Content-Type: application/json": client.patch(url, "{}", content_type="text/plain"),
        "Authorization: Token": client.get(url, headers={"Authorization": "Bearer fmea_0"}),
        "published, observed, scale": client.patch(url, {"grey_bounds": "x"}, "application/json"),
        "facilitator, member, viewer": client.get(f"{url}members/?role=x"),
    }
    assert [hint for hint, reply in replies.items() if hint not in reply.json()["detail"]] == []


def test_404_is_for_the_address_and_400_for_the_body(api):
    assert api.facilitator.refused("start_report", {"revision": 5}) == (400, "invalid", "revision")
    api.facilitator.start_rating()
    assert api.facilitator.refused("reveal_round", round_number=9)[0] == 404


def test_every_fault_of_a_body_is_named(api):
    rows = [{"name": "Fine"}, {"name": ""}, {"name": "Fine", "colour": "red"}]
    body = api.facilitator.send("add_failure_modes", {"failure_modes": rows}).json()
    fields = [error["field"] for error in body["errors"]]
    assert fields == ["failure_modes[1].name", "failure_modes[2].colour"]
    assert body["detail"].startswith("failure_modes[1].name: ")


def test_bad_input_is_refused_by_its_place(api, team):
    first, second, _third = (row.pk for row in team.failure_modes)
    action = Action.objects.create(failure_mode_id=first, text="Guard").pk
    api.facilitator.ids |= {"action_id": action, "member_id": team.seat(team.facilitator).pk}
    api.facilitator.start_rating()
    good, bad = levels(1, 1, 1, failure_mode=first), levels(1, 11, 1, failure_mode=second)
    cases = [
        ("update_project", b'{"zeta": NaN}', "zeta"),
        ("update_project", b'{"zeta": 1' + b"0" * 400 + b"}", "zeta"),
        ("update_project", {"zeta": True}, "zeta"),
        ("update_project", {"zeta": "0.5"}, "zeta"),
        ("update_project", {"anonymous": "no"}, "anonymous"),
        ("update_project", {"stage": "discussion"}, "stage"),
        ("update_project", {"name": "a\x00b"}, "name"),
        ("update_project", {"name": "\ud800"}, "name"),
        ("update_project", {"\ud800": 1}, "\\ud800"),
        ("update_project", {"name": "x" * 201}, "name"),
        ("update_project", {"kind": [[[]]]}, "kind"),
        ("update_project", {"factor_weights": {"O": 1}}, "factor_weights"),
        ("update_project", b'{"name": "a", "name": "b"}', "name"),
        ("update_project", [], None),
        ("update_project", b"null", None),
        ("update_record", {"assessed_on": "31.12.2024"}, "assessed_on"),
        ("update_competence", {"answers": {"experience": 200}}, "answers.experience"),
        ("update_competence", {"scores": {"experience": 6}}, "scores.experience"),
        (
            "add_failure_modes",
            {"failure_modes": [{"name": "A", "ref": "1"}]},
            "failure_modes[0].ref",
        ),
        (
            "add_failure_modes",
            {"failure_modes": [{"name": "A", "ref": "9"}] * 2},
            "failure_modes[1].ref",
        ),
        ("add_failure_modes", {"failure_modes": [{}] * 20_001}, "failure_modes"),
        ("add_failure_mode_photo", upload(b"not a picture"), "file"),
        ("preview_worksheet", upload(b"a,b", choices="[" * 9999), "choices"),
        ("set_my_rating", levels(1, 11, 1), "S"),
        ("set_my_rating", levels(1, True, 1), "S"),
        ("set_my_rating", {"O": 1, "severity": 1, "D": 1}, "severity"),
        ("set_my_rating", {"O": 1, "D": 1}, "S"),
        ("save_my_ratings", {"ratings": [bad]}, "ratings[0].S"),
        ("save_my_ratings", {"ratings": [good, bad]}, "ratings[1].S"),
        ("save_my_ratings", {"ratings": [good, good]}, "ratings[1].failure_mode"),
        ("set_my_action_rating", {"scores": {"cost": 0.3}}, "scores.cost"),
        ("set_my_action_rating", {"scores": {"cost": True}}, "scores.cost"),
        (
            "save_my_action_ratings",
            {"ratings": [{"action": action, "scores": {"x": 1}}]},
            "ratings[0].scores.x",
        ),
    ]
    logged = Change.objects.count()
    found = [api.facilitator.refused(name, body) for name, body, _field in cases]
    assert found == [(400, "invalid", field) for _name, _body, field in cases]
    assert (Change.objects.count(), Rating.objects.count()) == (logged, 0)


@pytest.mark.parametrize("query", [{"limit": 1001}, {"ordering": "notes"}, {"nmae": "x"}])
def test_a_bad_parameter_is_not_passed_over(api, query):
    assert api.viewer.refused("list_failure_modes", **query) == (400, "invalid", *query)


def test_an_outsider_gets_404_whatever_they_send(api):
    assert api.outsider.refused("update_project", {"zeta": "x"})[0] == 404
    assert api.outsider.refused("list_members", limit="x")[0] == 404
    assert api.outsider.refused("update_project", {}, headers={"If-Match": '"x"'})[0] == 404


def test_ids_of_another_project_are_refused_even_from_its_facilitator(api, team):
    other = factories.make_team()
    factories.make_member(other.project, team.facilitator, role="facilitator")
    row, member = other.failure_modes[0].pk, other.seat(other.member).pk
    action = Action.objects.create(failure_mode_id=row, text="Theirs").pk
    own_row = team.failure_modes[0].pk
    api.facilitator.ids["action_id"] = Action.objects.create(
        failure_mode_id=own_row, text="Ours"
    ).pk
    factories.set_stage(team.project, "discussion")
    theirs, ours = {"failure_mode": row}, {"failure_mode": own_row}
    cases = [
        ("invite_member", {"member": member}, "member"),
        ("set_weighting", {"basis": "direct", "weights": {member: 1}}, f"weights.{member}"),
        ("set_shortlist", {"failure_modes": [own_row, row]}, "failure_modes"),
        ("move_failure_mode", {"before": row}, "before"),
        (
            "update_failure_modes",
            {"failure_modes": [{"id": row, "name": "X"}]},
            "failure_modes[0].id",
        ),
        (
            "update_failure_modes",
            {"failure_modes": [{"id": own_row, "name": "X"}, {"id": row}]},
            "failure_modes[1].id",
        ),
        ("open_round", {"scope": "chosen", "failure_modes": [row]}, "failure_modes"),
        ("save_my_ratings", {"ratings": [levels(1, 1, 1, **theirs)]}, "ratings[0].failure_mode"),
        (
            "save_my_action_ratings",
            {"ratings": [{"action": action, "scores": {}}]},
            "ratings[0].action",
        ),
        ("add_comment", theirs | {"text": "X"}, "failure_mode"),
        ("add_action", theirs | {"text": "X"}, "failure_mode"),
        ("add_action", ours | {"text": "X", "owner": member}, "owner"),
        ("update_action", {"owner": member}, "owner"),
        ("accept_risk", theirs | {"reason": "X", "until": "2999-01-01"}, "failure_mode"),
        ("start_report", {"kind": "forms", "member": member}, "member"),
    ]
    logged = Change.objects.count()
    found = [api.facilitator.refused(name, body) for name, body, _field in cases]
    assert found == [(400, "invalid", field) for _name, _body, field in cases]
    on_paper = api.facilitator.refused("set_my_rating", levels(1, 1, 1), paper_of=member)
    assert on_paper == (400, "invalid", "paper_of")
    assert api.facilitator.refused("get_action", action_id=action)[0] == 404
    assert Change.objects.count() == logged
