import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core import limits
from apps.core.errors import Forbidden, Invalid, TooLarge
from apps.library.models import Hazard
from apps.projects.services import worksheet
from apps.projects.views.worksheet import PAGE_SIZE
from tests.factories import make_team, rate


def refs(team):
    return list(team.project.failure_modes.values_list("ref", flat=True))


def send(client, url, *rows, **body):
    headers = {"Accept": "application/json"}
    return client.post(url, {"rows": rows, **body}, "application/json", headers=headers)


def test_rows_are_numbered_and_placed(team, lead, history):
    rows = [{"name": " Leak\r\nof oil "}, {"name": "Fire", "ref": "7"}]
    added = worksheet.add_failure_modes(*lead, rows, before_id=team.failure_modes[1].pk)
    assert refs(team) == ["1", "8", "7", "2", "3"]
    assert added[0].name == "Leak\nof oil"
    assert [after["ref"] for _verb, _before, after in history("failuremode")] == ["8", "7"]


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ({"item": "No name"}, "name"),
        ({"name": "a\x00"}, "name"),
        ({"name": "\ud800"}, "name"),
        ({"name": 5}, "name"),
        ({"name": "x", "cause": "x" * (limits.TEXT_LENGTH + 1)}, "cause"),
        ({"name": "x", "ref": "1"}, "ref"),
        ({"name": "x", "project_id": 9}, "project_id"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_added(team, lead, row, field):
    with pytest.raises(Invalid) as refusal:
        worksheet.add_failure_modes(*lead, [{"name": "Fine"}, row])
    assert refusal.value.place == f"rows[1].{field}"
    assert refs(team) == ["1", "2", "3"]


def test_the_limit_holds_for_adding_and_restoring(team, lead, monkeypatch):
    monkeypatch.setattr(limits, "FAILURE_MODES", 3)
    worksheet.delete_failure_mode(*lead, team.failure_modes[0].pk)
    worksheet.add_failure_mode(*lead, name="Third")
    with pytest.raises(TooLarge):
        worksheet.add_failure_mode(*lead, name="Fourth")
    with pytest.raises(TooLarge):
        worksheet.restore_failure_mode(*lead, team.failure_modes[0].pk)


def test_sending_a_new_row_again_adds_it_once(team, facilitator, url):
    first, second = ({"key": key, "values": {"name": key}} for key in "ab")
    send(facilitator, url("add_rows"), first)
    reply = send(facilitator, url("add_rows"), first, second).json()
    assert [row["values"]["ref"] for row in reply["rows"]] == refs(team)[3:] == ["4", "5"]


def test_only_an_edit_of_the_same_cell_conflicts(team, facilitator, url, history):
    row = team.failure_modes[0]

    def save(field, value):
        change = {"id": row.pk, "values": {field: value}, "expected": {field: ""}}
        return send(facilitator, url("save_rows"), change)

    assert [save("cause", "Rust").status_code for _again in range(2)] == [200, 200]
    assert save("effect", "Burn").status_code == 200
    conflict = save("cause", "Wear")
    assert (conflict.status_code, conflict.json()["theirs"]) == (409, "Rust")
    assert history("failuremode") == [
        ("update", {"cause": ""}, {"cause": "Rust"}),
        ("update", {"effect": ""}, {"effect": "Burn"}),
    ]


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("add_rows", "[" * 100_000),
        ("add_rows", {"rows": [7]}),
        ("add_rows", {"rows": [{"key": "\x00", "values": {"name": "x"}}]}),
        ("add_rows", {"rows": [], "before_id": "1"}),
        ("save_rows", {"rows": [{"id": True, "values": {}, "expected": {}}]}),
    ],
    ids=["nested", "not a row", "NUL in a key", "text for an id", "true for an id"],
)
def test_a_malformed_request_is_a_400(facilitator, url, name, body):
    assert facilitator.post(url(name), body, "application/json").status_code == 400


def test_ids_in_a_body_must_be_this_project_s(team, facilitator, url):
    for foreign in (make_team().failure_modes[0].pk, 10**30):
        change = {"id": foreign, "values": {"name": "Mine"}, "expected": {}}
        assert send(facilitator, url("save_rows"), change).status_code == 404
        move = url("move_row", team.failure_modes[0].pk)
        assert send(facilitator, move, before_id=foreign).status_code == 404


def test_moving(team, lead):
    first, second, third = (row.pk for row in team.failure_modes)
    for moved, before, order in [
        (third, first, "312"),
        (third, second, "132"),
        (first, None, "321"),
        (second, second, "321"),
    ]:
        worksheet.move_failure_mode(*lead, moved, before_id=before)
        assert refs(team) == list(order)


def test_a_deleted_row_comes_back_in_its_place_with_its_ratings(team, lead, facilitator, url):
    row = team.failure_modes[1]
    rate(team.seat(team.member), row, 3, 9, 2)
    worksheet.delete_failure_mode(*lead, row.pk)
    worksheet.add_failure_mode(*lead, name="Takes the number", ref="2")
    assert url("restore_row", row.pk) in facilitator.get(url("worksheet")).text
    facilitator.post(url("restore_row", row.pk))
    assert refs(team) == ["1", "4", "3", "2"]
    assert row.ratings.get().severity == 9


def test_a_deleted_row_s_number_is_not_given_out_again(team, lead):
    worksheet.delete_failure_mode(*lead, team.failure_modes[2].pk)
    assert worksheet.add_failure_mode(*lead, name="New").ref == "4"


def test_members_change_only_their_own_proposals(team):
    project_id = team.project.pk
    row = worksheet.add_failure_mode(team.member, project_id, name="Wet floor")
    assert row.proposed_by == team.seat(team.member)
    assert worksheet.update_failure_mode(team.member, project_id, row.pk, effect="Slip").effect
    with pytest.raises(Forbidden):
        worksheet.update_failure_mode(team.teammate, project_id, row.pk, effect="Fall")
    rate(team.seat(team.teammate), row, 1, 1, 1)
    with pytest.raises(Forbidden):
        worksheet.delete_failure_mode(team.member, project_id, row.pk)


def test_search_ignores_case_and_accents_and_text_stays_text(lead, facilitator, url):
    worksheet.add_failure_mode(*lead, name="</script><b>", item="ÇELİK", cause="Işık")
    response = facilitator.get(url("worksheet"), {"q": "isik celik"})
    assert [row["values"]["ref"] for row in response.context["sheet"]["rows"]] == ["4"]
    assert "<b>" not in response.text
    assert "No hazard matches" in facilitator.get(url("worksheet"), {"q": "zzz"}).text


def test_a_long_sheet_is_paged_and_costs_no_more_queries(team, facilitator, url):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            facilitator.get(url("worksheet"))
        return len(captured)

    worksheet.add_failure_mode(team.member, team.project.pk, name="Proposed")
    few = queries()
    added = worksheet.add_failure_modes(team.member, team.project.pk, [{"name": "x"}] * PAGE_SIZE)
    assert queries() == few
    assert facilitator.get(url("worksheet")).context["sheet"]["nextIds"][0] == added[-4].pk
    sheet = facilitator.get(url("worksheet"), {"row": added[-1].pk}).context["sheet"]
    assert [row["id"] for row in sheet["rows"]] == [row.pk for row in added[-4:]]
    assert sheet["previousId"] == added[-5].pk


def test_a_row_added_to_the_catalogue_is_suggested(lead, facilitator, url):
    row = worksheet.add_failure_mode(*lead, name="Xylene vapour", effect="Dizziness")
    statuses = [facilitator.post(url("add_to_catalogue", row.pk)).status_code for _ in range(2)]
    assert statuses == [200, 409]
    assert Hazard.objects.filter(name="Xylene vapour").count() == 1
    (hazard,) = facilitator.get(url("suggestions"), {"q": "XYLE"}).json()["hazards"]
    assert hazard["effect"] == "Dizziness"
