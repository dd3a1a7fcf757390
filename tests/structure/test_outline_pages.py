"""The outline, its forms, the net, the gaps and the control plan, as their readers get them."""

import re

import pytest
from django.urls import reverse

from apps.projects.models import ControlLine, Function, Project
from apps.projects.services.worksheet import update_failure_mode
from apps.structure import gaps, services
from apps.structure.pages import lines, net
from tests.factories import make_member, make_user, rate, set_stage


def address(pump, name, *args):
    return reverse(f"structure:{name}", args=[pump.project.pk, *args])


@pytest.fixture
def lead(pump, client_of):
    return client_of(pump.user)


def shown(client, pump, query=""):
    return {x.key: x for x in client.get(address(pump, "outline") + query).context["lines"]}


def undo(client, reply):
    offer = reply.context["undo"]
    return client.post(offer["action"], offer["fields"], follow=True)


def test_a_branch_has_the_band_of_its_worst_chain(pump, lead):
    rate(pump.project.members.get(key="A"), pump.project.failure_modes.get(ref="3"), 9, 10, 9)
    update_failure_mode(pump.user, pump.project.pk, pump["3"], name='"today":{"band":"x","place":0')
    found = shown(lead, pump)
    worst, third = found[f"element-{pump['op10']}"].worst, found[f"chain-{pump['3']}"].result
    assert (worst.band, worst.flagged) == (third["today"]["band"], True)
    assert worst.band != found[f"failure-{pump['shallow']}"].worst.band
    assert [found[f"element-{pump[step]}"].unrated for step in ("op10", "op20")] == [0, 1]
    rows = lines.results_of(Project.objects.get(pk=pump.project.pk))
    assert rows.gists() == {
        pk: (row["today"]["place"], row["today"]["band"], row["flagged"], row["overlooked"])
        for pk, row in rows.items()
    }


def test_a_band_shows_only_while_rating_is_not_blind(pump, lead):
    pages = address(pump, "outline"), address(pump, "net", "failure", pump["shallow"])
    assert shown(lead, pump)[f"chain-{pump['1']}"].result["today"]["band"]
    assert all("band-" in lead.get(page).text for page in pages)
    set_stage(pump.project, "rating")
    assert not any("band-" in lead.get(page).text for page in pages)


def test_a_large_outline_opens_folded_but_for_what_is_asked(pump, lead, monkeypatch):
    monkeypatch.setattr(lines, "UNFOLDED_LINES", 10)
    first = shown(lead, pump)
    steps = [f"element-{pump[key]}" for key in ("line", "op10", "op20")]
    assert list(first) == [*steps, "unplaced"]
    assert [line.chains for line in first.values()] == [4, 3, 1, 1]
    at_a_chain = shown(lead, pump, f"?at=chain-{pump['2']}")
    assert f"chain-{pump['3']}" in at_a_chain
    assert f"chain-{pump['4']}" not in at_a_chain
    assert f"chain-{pump['4']}" in shown(lead, pump, f"?open={steps[2]}")
    monkeypatch.setattr(lines, "UNFOLDED_LINES", 0)
    assert f"chain-{pump['5']}" in shown(lead, pump, f"?at=chain-{pump['5']}")


def test_each_reader_is_offered_what_they_may_do(pump, lead, client_of):
    def offered(client):
        menus = client.get(address(pump, "outline")).context["menus"]
        return {each.names for menu in menus.values() for each in menu if each.way != "page"}

    member, viewer = (
        client_of(make_member(pump.project, make_user(), role=role).user)
        for role in ("member", "viewer")
    )
    member.post(f"{address(pump, 'add', 'chain')}?parent={pump['leak']}", {"cause": "Dry seal"})
    assert [x.text for x in shown(member, pump).values() if x.menu == "own_chain"] == ["Dry seal"]
    assert offered(member) == {"child", "sibling", "edit", "delete"}
    assert offered(viewer) == set()
    Project.objects.update(stage="closed")
    assert offered(lead) == set()


def test_a_cause_is_added_after_its_sibling_with_its_origin(pump, lead):
    place = f"{address(pump, 'add', 'chain')}?parent={pump['shallow']}&after={pump['1']}"
    lead.post(place, {"cause": "Low pressure", "origin": f"{pump['press']}-{pump['push']}"})
    assert pump.column("cause")[:3] == ["Worn stop", "Low pressure", "Chips in the bore"]
    assert pump.column("work_function")[:3] == [pump["push"], pump["push"], None]


def test_a_stale_form_undoes_nobody_and_shows_a_clash(pump, lead):
    seen = {"cause": "Worn stop", "origin": f"{pump['press']}-{pump['push']}"}
    sent = seen | {f"initial-{name}": value for name, value in seen.items()}
    place = address(pump, "edit", "chain", pump["1"])
    services.set_origin(*pump.at, pump["1"], None)
    lead.post(place, sent | {"cause": "Loose stop"})
    row = pump.row("1")
    assert (row.cause, row.work_element) == ("Loose stop", None)
    assert row.prevention_controls == "Weekly service"
    reply = lead.post(place, sent | {"cause": "Bent stop"})
    assert "Bent stop" in reply.text
    assert "Someone else changed this to “Loose stop”" in reply.text
    assert pump.row("1").cause == "Loose stop"


def test_a_delete_asks_again_when_more_would_go_and_can_be_undone(pump, lead):
    place = address(pump, "delete", "element", pump["op10"])
    basis = lead.get(place).context["basis"]
    services.add_chain(*pump.at, pump["tilted"], cause="No guide")
    refused = lead.post(place, {"based_on": basis})
    assert "4 causes, 2 ratings" in refused.text
    assert len(pump.outline()) == 5
    reply = lead.post(place, {"based_on": refused.context["basis"]}, follow=True)
    assert pump.outline() == [("OP20", "Leaks", "4")]
    undo(lead, reply)
    assert len(pump.outline()) == 5


def test_a_row_is_placed_as_a_new_failure_mode_and_taken_back(pump, lead):
    place = address(pump, "move", "chain", pump["5"])
    reply = lead.post(place, {"parent": f"new-{pump['close']}"}, follow=True)
    assert pump.outline()[-1] == ("OP20", "Wrong label", "5")
    assert pump.row("5").effect == "Sent back"
    undo(lead, reply)
    assert (pump.row("5").failure, pump.row("5").item) == (None, "Packing")
    assert pump.project.failures.count() == 3


def test_a_move_between_severities_asks_before_it_takes_the_gravest(pump, lead):
    rate(pump.project.members.get(key="A"), pump.row("3"), 2, 5, 2)
    place, sent = address(pump, "move", "chain", pump["3"]), {"parent": pump["shallow"]}
    assert 'name="take_gravest"' not in lead.get(place).text
    assert 'name="take_gravest"' in lead.post(place, sent).text
    assert (pump.row("3").name, pump.row("3").ratings.get().severity) == ("Tilted", 5)
    lead.post(place, sent | {"take_gravest": "on"})
    assert (pump.row("3").name, pump.row("3").ratings.get().severity) == ("Too shallow", 8)


@pytest.mark.parametrize(
    ("ref", "to", "order"), [("2", "up", "21"), ("1", "down", "21"), ("2", "down", "12")]
)
def test_a_step_up_or_down_stays_among_siblings(pump, lead, ref, to, order):
    lead.post(f"{address(pump, 'shift', 'chain', pump[ref])}?to={to}")
    assert "".join(pump.column("ref")) == f"{order}345"


def test_what_counts_as_no_control():
    nothing = ["", " - ", "—", "?", "None", "n/a", "N.A.", "No controls in place", "TBD", "YOK"]
    nothing += ["P: none\nD: none", "Mevcut değil", "Herhangi bir önlem bulunmamaktadır."]
    assert [text for text in nothing if not gaps.says_nothing(text)] == []
    real = ["No-go gauge", "SPC", "P: none\nD: visual check", "100%", "Göz kontrolü", "目视"]
    assert [text for text in real if gaps.says_nothing(text)] == []


def test_gaps_are_found_and_each_leads_to_its_form(pump, lead):
    update_failure_mode(*pump.at, pump["2"], prevention_controls="None", detection_controls="-")
    update_failure_mode(*pump.at, pump["3"], detection_controls="Camera")
    services.delete(*pump.at, "control_line", pump["depth"])
    services.delete(*pump.at, "failure", pump["leak"])
    assert [(gap.lack, gap.id) for gap in gaps.find(*pump.at)] == [
        ("not_in_plan", pump["seat"]),
        ("no_control", pump["2"]),
        ("no_control", pump["5"]),
        ("no_failure", pump["close"]),
        ("no_effect", pump["tilted"]),
        ("unplaced", pump["5"]),
    ]
    rows = lead.get(address(pump, "gaps")).context["rows"]
    assert {lead.get(row["url"]).status_code for row in rows} == {200}
    assert "Fill in at least one field" in lead.post(rows[0]["url"]).text
    reply = lead.post(rows[0]["url"], {"method": "Chart", "reaction": "Stop"})
    assert reply.url == address(pump, "gaps")
    assert gaps.find(*pump.at)[0].lack == "no_control"


def test_a_control_plan_line_is_offered_its_chains_controls(pump, lead):
    update_failure_mode(*pump.at, pump["2"], prevention_controls="None")
    page = lead.get(address(pump, "edit", "control_line", pump["depth"])).text
    assert re.findall(r'data-offer="(.*?)"', page) == ["Weekly service", "Force curve"]
    assert "12 ± 0.1 mm" in page
    reply = lead.post(address(pump, "delete", "control_line", pump["depth"]), follow=True)
    assert not ControlLine.objects.exists()
    assert "Depth gauge" in undo(lead, reply).text


def test_editing_a_function_keeps_its_symbol(pump, lead):
    form = lead.get(address(pump, "edit", "function", pump["seat"])).context["form"]
    sent = {name: field.value() for field in form for name in (field.name, field.html_initial_name)}
    lead.post(address(pump, "edit", "function", pump["seat"]), sent | {"text": "Seat it"})
    assert Function.objects.values_list("text", "symbol").get(pk=pump["seat"]) == ("Seat it", "◆")


def test_the_net_wraps_long_texts_and_its_boxes_do_not_overlap(pump, lead):
    long = "W" * 90 + " word" * 900
    for _ in range(3):
        services.add_chain(*pump.at, pump["shallow"], cause=long)
    reply = lead.get(address(pump, "net", "element", pump["op10"]))
    shallow, tilted = reply.context["nets"]
    assert [card.text for card in shallow.effects] == ["Noise", "The shaft seizes"]
    assert [card.text for card in tilted.causes] == ["Laid in by hand"]
    boxes = shallow.downwards.boxes
    assert all(boxes[n].bottom < boxes[n + 1].y for n in range(len(boxes) - 1))
    assert len(net.wrapped(long, 300)) == net.MOST_LINES
    assert len(net.wrapped(long, 300)[0]) * net.FONT < 300
    assert long in reply.text


def test_a_flat_project_has_one_way_in(pump, lead):
    sheet = reverse("projects:worksheet", args=[pump.project.pk])
    assert address(pump, "gaps") in lead.get(sheet).text
    services.delete(*pump.at, "element", pump["line"])
    assert lead.get(sheet).text.count(address(pump, "outline")) == 1
    assert "No structure yet" in lead.get(address(pump, "outline")).text
    Project.objects.update(kind="workplace")
    assert address(pump, "outline") not in lead.get(sheet).text
