import re
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from apps.projects.models import Project
from apps.rating.services import open_round
from apps.sensitivity import outcomes, services
from apps.sensitivity.models import Analysis
from tests.sensitivity.studies import change_a_rating, rated, refs

pytestmark = pytest.mark.django_db

SIMULATION = {"method": "rpn1", "draws": 200, "move_probability": 0.1, "top": 3, "seed": 5}


def url(people, name, *arguments):
    app = "results" if name == "comparison" else "sensitivity"
    return reverse(f"{app}:{name}", args=[people.project.pk, *arguments])


def words(response):
    return " ".join(unescape(strip_tags(response.text)).split())


@pytest.fixture
def pages_of(analyse):
    """Run every kind of analysis, and return the pages that show scores."""

    def pages_of(people):
        analyses = [analyse(people, kind).analysis for kind in Analysis.Kind]
        listing = [url(people, "comparison"), url(people, "index")]
        return listing + [analysis.get_absolute_url() for analysis in analyses]

    return pages_of


def test_a_viewer_reads_every_page_an_outsider_none_and_nobody_while_blind(
    mill, pages_of, client_of
):
    pages = pages_of(mill)
    viewer, outsider, facilitator = map(client_of, (mill.employer, mill.outsider, mill.facilitator))
    for page in pages:
        response = viewer.get(page)
        assert response.status_code == 200
        assert "/run/" not in response.text
        assert "/rate/start/" not in response.text
        assert outsider.get(page).status_code == 404

    open_round(mill.facilitator, mill.pk)

    for page in [*pages, url(mill, "start", "simulation")]:
        response = facilitator.get(page)
        assert response.status_code == 409
        assert "Solvent" not in response.text
        assert "act now" not in response.text.lower()


@pytest.mark.parametrize(
    "rows",
    [[[(5, 5, 5)]], [[(1, 1, 1)] * 2] * 3, [[(10, 10, 10), None], [None, None], [None, (2, 3, 4)]]],
    ids=["one row", "all tied", "gaps"],
)
def test_odd_projects_show_only_finite_numbers(rows, pages_of, client_of):
    people = rated(*rows)
    client = client_of(people.facilitator)

    for page in pages_of(people):
        response = client.get(page)
        assert response.status_code == 200
        assert not re.search(r"\b(nan|inf|None|failed)\b", words(response))


def test_names_stay_text_and_charts_keep_their_decimal_points(pages_of, client_of):
    people = rated([(9, 9, 9), (8, 7, 9)], [(6, 6, 6), (5, 6, 6)], [(2, 3, 2), (1, 2, 3)])
    people.project.failure_modes.filter(ref="1").update(name="<i>Press</i>", ref="<i>")
    people.project.members.update(name="<i>Someone</i>")
    services.add_scenario(people.facilitator, people.project.pk, "<i>", {"O": 1, "S": 1, "D": 1})
    client = client_of(people.facilitator)

    for page in pages_of(people):
        text = client.get(page, headers={"Accept-Language": "tr"}).text
        assert "<i>" not in text
        assert "&lt;i&gt;" in text
        assert not re.search(r' (c?[xy][12]?|height|value)="\d+,\d', text)


def test_queries_do_not_grow_with_rows(pages_of, client_of):
    def counts(rows):
        people = rated(*([(n % 10 + 1, 7, 5), (6, n % 7 + 1, 6)] for n in range(rows)))
        client, found = client_of(people.facilitator), []
        for page in pages_of(people):
            with CaptureQueriesContext(connection) as queries:
                client.get(page)
            found.append(len(queries))
        return found

    assert counts(4) == counts(70)


def test_an_unrated_project_is_told_what_to_do(team, client_of):
    for name in ("comparison", "index"):
        assert "Nothing is rated yet" in words(client_of(team.member).get(url(team, name)))


def test_the_comparison_follows_sorts_and_searches(mill, client_of):
    client, page = client_of(mill.facilitator), url(mill, "comparison")

    def shown(**query):
        return client.get(page, query).context

    strand = shown(follow=mill.failure_mode("45").pk)["bump"].strands[-1]
    assert strand.row["ref"] == "45"
    assert [strand.stops[column].label for column in (3, 6)] == ["36", "10"]
    assert refs(shown(sort="classic")["page"])[:3] == ["46", "15", "11"]
    assert refs(shown(sort="spread")["page"])[0] == "45"
    assert refs(shown(q="LEGIONELLA")["page"]) == ["30"]
    assert shown(sort="x", follow="9" * 5000, page="-1")["followed"]["ref"] == "15"
    assert reverse("projects:shortlist", args=[mill.pk]) in client.get(page).text


def test_the_answer_comes_first_and_the_borderline_lead_to_a_new_round(mill, analyse, client_of):
    tipped = analyse(mill, "scenarios").result["tipped"]
    client = client_of(mill.facilitator)

    response = client.get(url(mill, "index"), {"show": "borderline"})

    assert words(response).index("under every assumption") < words(response).index("The analyses")
    assert refs(response.context["page"]) == tipped
    form = client.get(response.context["groups"][0]["rerating_url"]).text
    ticked = re.findall(r'<input type="checkbox"[^>]* value="(\d+)"[^>]* checked', form)
    assert set(map(int, ticked)) == {mill.failure_mode(ref).pk for ref in tipped}


def test_an_old_answer_says_so_and_links_to_nothing_deleted(mill, analyse, client_of):
    finding = analyse(mill, "scenarios")
    gone = mill.failure_mode(finding.result["tipped"][0])
    link = reverse("results:failure_mode", args=[mill.pk, gone.pk])
    gone.delete()
    change_a_rating(mill)

    for page in (url(mill, "index"), finding.analysis.get_absolute_url()):
        response = client_of(mill.facilitator).get(page)
        assert "The data have changed since" in words(response)
        assert gone.name in words(response)
        assert link not in response.text


def test_an_anonymous_projects_page_names_no_member(mill, analyse, client_of):
    page = analyse(mill, "members").analysis.get_absolute_url()
    client = client_of(mill.facilitator)
    assert "Without Maintenance worker" in words(client.get(page))

    Project.objects.update(anonymous=True)

    assert "worker" not in client.get(page).text
    assert "no single member's effect is shown" in words(client.get(page))


def test_starting_watching_and_running_again(mill, client_of, run_jobs):
    client, start = client_of(mill.raters[0]), url(mill, "start", "simulation")

    refused = client.post(start, SIMULATION | {"move_probability": "nan"})
    started = client.post(start, SIMULATION, follow=True)

    assert refused.status_code == 400
    assert list(refused.context["form"].errors) == ["move_probability"]
    analysis = Analysis.objects.get()
    progress = url(mill, "progress", analysis.pk)
    assert f'hx-get="{progress}"' in started.text
    assert "Waiting for its turn" in client.get(progress).text
    run_jobs()
    assert client.get(progress).headers["HX-Refresh"] == "true"
    done = words(client.get(analysis.get_absolute_url()))
    assert "simulated 200 times, with seed 5" in done
    assert "The weights stayed fixed." in done
    again = client.get(start, {"like": analysis.pk}).context["form"].initial
    assert again == SIMULATION | {"concentration": None}


def test_cancelling_and_failing(mill, client_of, run_jobs, monkeypatch):
    client = client_of(mill.facilitator)
    monkeypatch.setattr(outcomes.Baseline, "rows", lambda *_args, **_columns: 1 / 0)
    client.post(url(mill, "start_all"))
    cancelled, failed = (Analysis.objects.get(kind=kind) for kind in ("simulation", "members"))

    client.post(url(mill, "cancel", cancelled.pk))
    run_jobs()

    assert "was cancelled" in words(client.get(cancelled.get_absolute_url()))
    for page in (failed.get_absolute_url(), url(mill, "index")):
        assert "log has the details. (ZeroDivisionError)" in words(client.get(page))


def test_wrong_roles_methods_and_ids(team, client_of):
    viewer, member = client_of(team.viewer), client_of(team.member)

    assert viewer.post(url(team, "start_all")).status_code == 403
    assert viewer.get(url(team, "start", "sweeps")).status_code == 403
    assert member.post(url(team, "scenarios")).status_code == 403
    assert member.get(url(team, "start_all")).status_code == 405
    assert member.get(url(team, "start", "guess")).status_code == 404
    for name in ("analysis", "progress", "scenario"):
        assert member.get(url(team, name, 10**30)).status_code == 404


def test_adding_changing_and_deleting_a_scenario(team, client_of):
    client, page = client_of(team.facilitator), url(team, "scenarios")
    harm = {"name": "Harm first", "O": 1, "S": 2, "D": 1}

    added = client.post(page, harm, follow=True)
    twice = client.post(page, harm)
    weightless = client.post(page, {"name": "None", "O": 0, "S": 0, "D": 0})

    assert re.search("Harm first ?Occurrence 25%, severity 50%, detection 25%", words(added))
    assert twice.context["form"].errors == {"name": ["Another scenario has this name."]}
    assert weightless.context["form"].non_field_errors() == ["At least one weight must be above 0."]
    scenario = team.project.scenarios.get()
    client.post(url(team, "scenario", scenario.pk), harm | {"S": 8})
    assert team.project.scenarios.get().factor_weights == {"O": 1, "S": 8, "D": 1}
    client.post(url(team, "delete_scenario", scenario.pk))
    assert not team.project.scenarios.exists()
