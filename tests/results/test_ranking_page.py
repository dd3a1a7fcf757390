import re
from xml.etree import ElementTree

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core.models import Job
from apps.results import charts
from tests import factories
from tests.results.pages import text_of, url
from tests.results.projects import add_hazard, change

HOSTILE = '</title></svg><script>alert(1)</script>"&amp;'


@pytest.fixture
def get(client_of, team):
    viewer = client_of(team.viewer)
    return lambda name="ranking", seen="", **query: viewer.get(
        url(team, name), query, headers={"X-Seen": seen}
    )


def refs(response):
    return [row["ref"] for row in response.context["page"]]


def test_the_yarn_mill_on_the_projector(mill, get):
    response = get()
    text = text_of(response.text)
    assert refs(response)[:3] == ["15", "11", "46"]
    assert "Act now on 21 hazards out of 50." in text
    assert "0.4802 rank 1 0.5552 0.4839 down 2" in text
    assert "Act now: 21 Planned: 29" in text
    assert "Act now: 16 Planned: 34" in text
    assert all(weight in text for weight in ("0.4269", "0.2443", "0.3288"))


def test_search_filter_and_sort(mill, get):
    first = mill.failure_modes[0]
    change(mill, first, name="ÇELİK halat", item="Vinç\n 2")
    assert refs(get(q="halat celik")) == refs(get(item="Vinç 2")) == ["1"]
    assert refs(get(show="flagged")) == ["11"]
    assert len(refs(get(show="disputed"))) == 19
    assert len(refs(get(show="act_now_rpn1"))) == 16
    assert refs(get(sort="rpn1"))[0] == "46"
    assert refs(get(sort="-ref"))[:2] == ["50", "49"]
    assert refs(get(sort="--x", show="x", page="NaN")) == refs(get())
    assert "No hazard matches" in get(q="zeppelin").text


@pytest.mark.parametrize("sort", ["rpn3", "-rpn3", "move", "-rpn2"])
def test_the_unrated_come_last_and_are_not_called_safe(mill, get, sort):
    factories.make_failure_mode(mill.project, ref="new")
    response = get(sort=sort, page=2)
    assert refs(response) == ["new"]
    assert "1 Unrated, so not known to be safe" in text_of(response.text.replace("<", " <"))


def test_a_rare_fatal_hazard_leads_the_page_despite_its_rank(mill, get):
    add_hazard(mill, 1, 10, 1)
    notice = text_of(re.search(r'id="flagged">(.*?)</section>', get().text, re.DOTALL)[1])
    assert re.search(
        r"N50 · Dust explosion Place \d\d in the order of work No action yet 11 ·", notice
    )


def test_a_flag_shows_before_anything_has_a_score(team, get):
    factories.rate(team.seat(team.member), team.failure_modes[0], None, 10, None)
    text = text_of(get().text)
    assert "1 hazard needs attention" in text
    assert "No hazard has a score yet" in text


def test_an_empty_project_says_what_to_do(team, get):
    team.project.failure_modes.all().delete()
    assert "Open the worksheet" in get().text


def test_moved_failure_modes_are_named_and_the_scale_is_offered(mill, get, client_of, run_jobs):
    get()
    add_hazard(mill, 10, 10, 10)
    run_jobs()
    assert "No longer “Act now” by RPN1: 11" in get().text
    assert url(mill, "use_scale_bounds") not in get().text
    facilitator = client_of(mill.facilitator)
    assert url(mill, "use_scale_bounds") in facilitator.get(url(mill)).text
    facilitator.post(url(mill, "use_scale_bounds"))
    run_jobs()
    assert get().context["document"]["settings"]["grey_bounds"] == "scale"
    assert 'id="crossings"' not in get().text


def test_dismissing_the_notice_clears_it_from_an_open_page(mill, get, client_of, run_jobs):
    get()
    add_hazard(mill, 10, 10, 10)
    run_jobs()
    shown = get().context
    client_of(mill.facilitator).post(url(mill, "dismiss_notice", shown["crossings"]["version"]))
    assert get(seen=shown["seen"]).context["crossings"] is None


def test_trying_thresholds_counts_and_saves_nothing(mill, get):
    text = text_of(get("thresholds", rpn3_threshold="0.1", rpn1_threshold="nan").text)
    assert text == "Act now: 0 Planned: 50 Enter a number."
    assert get().context["counts"]["act_now"] == 21


def test_saving_thresholds(mill, get, client_of):
    form = {"rpn3_threshold": "3", "rpn1_threshold": "0"}
    response = client_of(mill.facilitator).post(url(mill, "thresholds"), form, follow=True)
    counts = response.context["counts"]
    assert (counts["act_now"], counts["act_now_rpn1"]) == (50, 0)


@pytest.mark.parametrize("bad", ["", "nan", "1e999", "-0.1", "3.1", "six", "\x00"])
def test_a_bad_threshold_saves_neither(mill, client_of, bad):
    form = {"rpn3_threshold": bad, "rpn1_threshold": "0.25"}
    response = client_of(mill.facilitator).post(url(mill, "thresholds"), form)
    mill.project.refresh_from_db()
    assert (response.status_code, mill.project.rpn1_threshold) == (400, 0.6)
    assert 'value="0.25"' in response.text


def test_an_approved_project_keeps_its_settings(mill, client_of):
    factories.set_stage(mill.project, "closed")
    client, form = client_of(mill.facilitator), {"rpn3_threshold": 1, "rpn1_threshold": 1}
    assert "Save the thresholds" not in client.get(url(mill)).text
    assert client.post(url(mill, "thresholds"), form).status_code == 409
    assert client.post(url(mill, "use_scale_bounds")).status_code == 409


def test_who_may_do_what(mill, client, client_of):
    reads = [
        url(mill),
        url(mill, "thresholds"),
        url(mill, "failure_mode", mill.failure_modes[0].pk),
    ]
    writes = [
        url(mill, "thresholds"),
        url(mill, "use_scale_bounds"),
        url(mill, "dismiss_notice", 1),
    ]
    for visitor, read, write in [
        (client, 302, 302),
        (client_of(mill.outsider), 404, 404),
        (client_of(factories.make_user(is_superuser=True)), 404, 404),
        (client_of(mill.viewer), 200, 403),
        (client_of(mill.member), 200, 403),
    ]:
        assert [visitor.get(address).status_code for address in reads] == [read] * 3
        assert [visitor.post(address).status_code for address in writes] == [write] * 3


def test_a_stored_result_stays_hidden_while_blind(mill, get, client_of):
    get()
    factories.set_stage(mill.project, "rating")
    client = client_of(mill.facilitator)
    for response in [
        client.get(url(mill)),
        client.get(url(mill, "thresholds"), {"rpn3_threshold": 0.5}),
        client.get(url(mill, "failure_mode", mill.failure_modes[45].pk)),
        client.post(url(mill, "thresholds"), {"rpn3_threshold": "x"}),
    ]:
        assert response.status_code == 409
        assert "Rating is under way" in response.text
        assert not re.search(r"0\.\d{4}|Act now", response.text)


def test_an_open_page_hears_of_each_change_once(mill, get, run_jobs):
    seen = get().context["seen"]
    assert get(seen=seen).status_code == 204
    change(mill, None, rpn3_threshold=0.1)
    waiting = get(seen=seen)
    assert "A newer result is on its way" in waiting.text
    assert get(seen=waiting.context["seen"]).status_code == 204
    run_jobs()
    newer = get(seen=waiting.context["seen"])
    assert "on its way" not in newer.text
    assert newer.context["counts"]["act_now"] == 0


def test_an_open_page_does_not_wait_for_a_failed_job(mill, get):
    get()
    change(mill, None, rpn3_threshold=0.1)
    seen = get().context["seen"]
    Job.objects.update(status="failed")
    assert get(seen=seen).context["counts"]["act_now"] == 0


def test_an_open_page_follows_a_round_and_its_reveal(mill, get):
    seen = get().context["seen"]
    factories.set_stage(mill.project, "rating")
    assert get(seen=seen)["HX-Refresh"] == "true"
    blind = get().context["seen"]
    assert get(seen=blind).status_code == 204
    factories.set_stage(mill.project, "discussion")
    assert get(seen=blind)["HX-Refresh"] == "true"


def test_queries_do_not_grow_with_rows(mill, client_of, run_jobs):
    client = client_of(mill.facilitator)

    def queries(address):
        client.get(address)
        with CaptureQueriesContext(connection) as captured:
            client.get(address)
        return len(captured)

    addresses = [url(mill), url(mill, "failure_mode", mill.failure_modes[0].pk)]
    before = list(map(queries, addresses))
    for _ in range(5):
        add_hazard(mill, 2, 9, 2).actions.create(text="Guard")
        mill.failure_modes[0].actions.create(text="Rail")
    run_jobs()
    assert list(map(queries, addresses)) == before


def test_hostile_text_stays_text(mill, client_of):
    hazard = mill.failure_modes[10]
    change(mill, hazard, name=HOSTILE, item=HOSTILE, ref=HOSTILE, cause=HOSTILE)
    hazard.actions.update(text=HOSTILE)
    mill.project.members.update(name=HOSTILE)
    client = client_of(mill.facilitator)
    ranking = client.get(url(mill), {"q": "", "sort": HOSTILE}).text
    assert "<script>alert" not in ranking + client.get(url(mill, "failure_mode", hazard.pk)).text
    chart = ElementTree.fromstring(re.search(r'<svg class="chart".*</svg>', ranking)[0])
    assert any(title.text.startswith(f"{HOSTILE} · {HOSTILE}") for title in chart.iter("title"))


def test_a_dot_chart_escapes_every_label():
    axis = charts.Axis.covering(HOSTILE, [0.5])
    svg = charts.dot_chart(HOSTILE, [charts.Row(HOSTILE, 0.5, before=0.4, span=(0, 1))], axis, 0.6)
    chart = ElementTree.fromstring(svg)
    assert chart.get("aria-label") == HOSTILE
    assert [text.text for text in chart.iter("text")].count(HOSTILE) == 2


def test_decimal_commas_are_shown_but_stay_out_of_attributes(mill, client_of):
    page = client_of(mill.facilitator).get(url(mill), headers={"Accept-Language": "tr"}).text
    assert "0,4839" in page
    assert not re.findall(r'="\d+,\d+%?"', page)


@pytest.mark.parametrize("role", ["viewer", "facilitator"])
def test_every_link_out_of_the_results_opens_for_whoever_sees_it(mill, client_of, role):
    client = client_of(getattr(mill, role))
    pages = [url(mill), url(mill, "failure_mode", mill.failure_modes[0].pk)]
    content = "".join(client.get(page).text.split("<main")[1] for page in pages)
    links = set(re.findall(r'<a [^>]*href="(/projects/\d+/(?!results)[^"]*)"', content))
    assert len(links) >= 7
    assert [link for link in links if client.get(link, follow=True).status_code != 200] == []
