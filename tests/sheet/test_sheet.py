"""The ratings, scores and actions beside the worksheet's texts, as its script sends them."""

import pytest
from django.urls import reverse

from apps.actions import services as actions
from apps.actions.models import Action
from apps.projects.models import AgreedRating, Rating
from apps.projects.services import worksheet
from apps.rating import services as rating
from apps.results.selectors import current_rows, result_of
from tests.factories import make_team

JSON = {"Accept": "application/json"}


class Sheet:
    """A page that was opened once, and is not reloaded."""

    def __init__(self, client, team):
        self.client, self.project = client, team.project.pk
        self.address = reverse("projects:worksheet", args=[self.project])
        opened = self.read()
        self.stage, self.rows = opened["stage"], opened["rows"]

    def read(self, **query):
        return self.client.get(self.address, query, headers=JSON).json()

    def refs(self, **query):
        return "".join(row["values"]["ref"] for row in self.read(**query)["rows"])

    def type(self, values, row=0, line=0):
        seen = self.rows[row]
        action = (seen["actions"][line:] or [{"id": None, "values": {}}])[0]
        cells = seen["values"] | action["values"]
        change = {
            "id": seen["id"],
            "action_id": action["id"],
            "values": values,
            "expected": {name: cells.get(name, "") for name in values},
            "wording": cells,
            "stage": self.stage,
        }
        reply = self.client.post(
            self.address + "cells/", {"rows": [change]}, "application/json", headers=JSON
        ).json()
        if "rows" in reply:
            self.rows[row] = reply["rows"][0]
            return self.rows[row]
        return reply


def levels(prefix="rating", **given):
    return {f"{prefix}.{key}": str(level) for key, level in given.items()}


def standing(row):
    return row["score"]["text"], *(words for _classes, words in row["score"]["badges"])


def alone(**fields):
    team = make_team(**fields)
    team.project.members.exclude(user=team.facilitator).update(rates=False)
    return team


@pytest.fixture
def team(db):
    return make_team(risk_model="classic")


@pytest.fixture
def sheet_of(client_of):
    return lambda team, user=None: Sheet(client_of(user or team.facilitator), team)


@pytest.mark.parametrize(
    ("model", "given", "score"),
    [
        ("classic", levels(O=5, S=6, D=7), "210"),
        ("action_priority", levels(O=8, S=10, D=7), "H"),
        ("fine_kinney", levels(O=0.5, F=6, S=100), "300"),
        ("matrix", levels(O=4, S=5), "20"),
        ("hybrid", levels(O=10, S=10, D=10), None),
    ],
)
def test_a_sole_rater_sees_the_band_at_once(db, sheet_of, model, given, score):
    team = alone(risk_model=model)
    sheet = sheet_of(team)
    assert standing(sheet.rows[0]) == ("", "Unrated")
    row = sheet.type(given)
    assert given.items() <= row["values"].items()
    assert row["score"]["badges"][0][0].startswith("act_now band")
    assert score in (None, row["score"]["text"])
    assert (Rating.objects.count(), AgreedRating.objects.count()) == (1, 0)
    assert sheet.client.get(sheet.address).status_code == 200


def test_a_facilitator_of_a_team_types_the_agreed_rating(team, sheet_of):
    sheet, other = sheet_of(team), sheet_of(team)
    assert "agreed rating" in sheet.client.get(sheet.address).text
    assert sheet.type(levels(O=5))["errors"][0]["field"] == "rows[0].rating.S"
    assert standing(sheet.type(levels(O=5, S=6, D=7))) == ("210", "Act now", "Agreed")
    clash = other.type(levels(O=1, S=1, D=1))
    assert (clash["code"], clash["theirs"]) == ("stale", "5")
    assert standing(sheet.type(levels(D=1)))[0] == "30"
    member = sheet_of(team, team.member)
    assert not member.rows[0]["canRate"]
    assert member.type(levels(O=1))["code"] == "forbidden"
    assert standing(sheet.type(levels(O="", S="", D=""))) == ("", "Unrated")
    assert not Rating.objects.exists()


def test_a_round_shows_only_one_s_own_and_an_older_page_cannot_write(team, sheet_of):
    ids, before = (team.facilitator, team.project.pk), sheet_of(team)
    rating.start_rating(*ids)
    assert before.type(levels(O=1, S=1, D=1))["code"] == "stale_round"
    member, during = sheet_of(team, team.member), sheet_of(team)
    row = member.type(levels(O=9, S=8, D=7), row=2)
    assert (row["values"]["rating.O"], row["score"]) == ("9", None)
    for user in (team.facilitator, team.viewer):
        reader = sheet_of(team, user)
        row = reader.rows[2]
        assert (row["values"]["rating.O"], row["hints"], row["score"]) == ("", {}, None)
        assert reader.refs(sort="score") == reader.refs(show="band.act_now") == "123"
    rating.reveal(*ids)
    assert during.type(levels(O=1, S=1, D=1))["code"] == "stale_round"
    after = sheet_of(team, team.viewer)
    assert standing(after.rows[2])[:3] == ("504", "Act now", "1 of 3 rated")
    assert (after.refs(sort="score"), after.refs(show="band.act_now")) == ("312", "3")
    assert not AgreedRating.objects.exists()


def test_rows_read_alone_are_those_of_the_whole_result(team):
    team.project.failure_modes.update(name='"id":7},\n\u2028"failure_modes":[] 5%s')
    whole = result_of(team.project)["failure_modes"]
    assert dict(current_rows(team.project)) == {row["id"]: row for row in whole}
    assert len(whole) == 3
    empty = make_team().project
    empty.failure_modes.all().delete()
    assert dict(current_rows(empty)) == {}


def test_a_rating_for_other_words_is_refused(db, sheet_of):
    team = alone()
    sheet = sheet_of(team)
    row = team.failure_modes[0]
    worksheet.update_failure_mode(team.facilitator, team.project.pk, row.pk, effect="Death")
    assert sheet.type(levels(S=1))["code"] == "reworded"
    assert not Rating.objects.exists()


def test_an_action_from_its_plan_to_the_rating_after(db, sheet_of):
    team = alone(risk_model="classic")
    sheet, name = sheet_of(team), team.seat(team.member).name
    again = sheet_of(team)
    plan = {"action.text": "Guard", "action.owner": name.upper(), "action.due_on": "2031-01-31"}
    sheet.type(levels(O=5, S=6, D=7) | plan)
    again.type({"action.text": "Guard"})
    assert Action.objects.get().owner == team.seat(team.member)
    assert sheet.type(levels("after", O=1, S=6, D=2))["code"] == "not_rating"
    sheet.type({"action.status": "done"})
    row = sheet.type(levels("after", O=1, S=6, D=2))
    assert standing(row) == ("12", "Planned", "After the action")
    assert standing(sheet.type(levels("after", O=9)))[:2] == ("108", "Act now")
    assert sheet.type({"action.text": ""})["errors"][0]["field"] == "rows[0].action.text"

    row = sheet.type({"action.text": "Sign", "action.owner": "Acme"}, line=1)
    assert [each["values"]["action.text"] for each in row["actions"]] == ["Guard", "Sign"]
    assert len(sheet.type({"action.text": "", "action.owner": ""}, line=1)["actions"]) == 1


def test_a_line_is_saved_whole_or_not_at_all(db, sheet_of):
    sheet = sheet_of(alone())
    reply = sheet.type(levels(O=5) | {"action.text": "Guard", "action.due_on": "soon"})
    assert reply["errors"][0]["field"] == "rows[0].action.due_on"
    assert (Rating.objects.count(), Action.objects.count()) == (0, 0)


def test_an_owner_reports_progress_but_does_not_change_the_plan(team, sheet_of):
    row, owner = team.failure_modes[0], team.seat(team.viewer)
    actions.add_action(team.facilitator, team.project.pk, row.pk, text="Guard", owner=owner)
    sheet = sheet_of(team, team.viewer)
    assert sheet.rows[0]["actions"][0]["open"] == ["action.status"]
    assert sheet.type({"action.text": "Nothing"})["code"] == "forbidden"
    sheet.type({"action.status": "done"})
    assert Action.objects.get().status == "done"
    sheet_of(team, team.member).type(levels("after", O=1, S=2, D=3))
    (theirs,) = sheet_of(team).rows[0]["actions"]
    assert (theirs["values"]["after.S"], theirs["hints"]) == ("", {})


def test_sorting_filtering_grouping_and_remembered_columns(team, sheet_of):
    ids = team.facilitator, team.project.pk
    for row, item in zip(team.failure_modes, ["Saw", "Press", "Saw"], strict=True):
        worksheet.update_failure_mode(*ids, row.pk, item=item)
    actions.add_action(*ids, team.failure_modes[2].pk, text="A", due_on="2020-01-01")
    sheet = sheet_of(team)
    assert sheet.refs(group="item") == "132"
    assert sheet.refs(sort="item") == "213"
    assert sheet.refs(sort="action.due_on") == sheet.refs(sort="-action.status") == "312"
    assert sheet.refs(item="Saw", show="no_action") == "1"
    assert sheet.refs(show="overdue") == "3"
    sheet.client.get(sheet.address, {"columns": ["", "score"]})
    shown = sheet.client.get(sheet.address).context["columns"]
    assert [column.field for column in shown] == ["ref", "name", "score"]


def test_a_duplicate_takes_texts_only_and_is_made_once(db, sheet_of):
    team = alone()
    ids, (first, _second, third) = (team.facilitator, team.project.pk), team.failure_modes
    for row in (first, third):
        worksheet.update_failure_mode(*ids, row.pk, item="Saw", cause="Rust")
    sheet = sheet_of(team)
    sheet.type(levels(O=5, S=6, D=7))
    actions.add_action(*ids, first.pk, text="Guard", status="done", notes="Seen", owner_name="A")
    actions.add_action(*ids, first.pk, text="No", status="dropped", drop_reason="Dear")
    for body in [{"key": "a"}, {"key": "b", "item": "Saw 2"}] * 2:
        sheet.client.post(f"{sheet.address}{first.pk}/duplicate/", body, "application/json")
    rows = team.project.failure_modes
    assert sheet.refs() == "1423567"
    assert list(rows.filter(item="Saw 2").values_list("cause", flat=True)) == ["Rust"] * 3
    copied = Action.objects.exclude(failure_mode=first)
    kept = copied.values_list("text", "status", "notes", "owner_name", "done_on")
    assert list(kept) == [("Guard", "open", "", "", None)] * 3
    assert Rating.objects.get().failure_mode == first


def test_a_rating_grid_tells_like_rows_apart(db, client_of):
    team = alone()
    team.project.failure_modes.update(cause="Rust", effect="Burn")
    address = reverse("rating:rate", args=[team.project.pk])
    page = client_of(team.facilitator).get(address, {"layout": "grid"}).text
    assert "<small>Cause: Rust</small><small>Effect: Burn</small>" in page


def test_choosing_columns_keeps_the_query_whatever_its_names(team, client_of):
    address = reverse("projects:worksheet", args=[team.project.pk])
    page = client_of(team.facilitator).get(address, {"items": "-1", "q": "guard"}).text
    assert '<input type="hidden" name="items" value="-1">' in page
    assert '<input type="hidden" name="q" value="guard">' in page
