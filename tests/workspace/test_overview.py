from django.urls import reverse

from apps.projects.models import Project
from apps.workspace.overview.checklist import Checklist
from tests.factories import make_member, rate, set_stage


def steps(client, project):
    return client.get(project.get_absolute_url()).context["checklist"].steps


def next_step(client, project):
    (step,) = [step for step in steps(client, project) if step.is_next]
    return step


def test_the_next_step_follows_the_session(team, client_of):
    client, project = client_of(team.facilitator), team.project
    assert next_step(client, project).url == reverse("rating:room", args=[project.pk])

    set_stage(project, "rating")
    for failure_mode in team.failure_modes:
        rate(team.seat(team.member), failure_mode, 9, 9, 9)
    step = next_step(client, project)
    assert step.url == reverse("rating:rate", args=[project.pk])
    assert team.seat(team.teammate).name in step.state
    assert team.seat(team.member).name not in step.state
    assert "What to fix first" not in client.get(project.get_absolute_url()).text

    set_stage(project, "discussion")
    state = next_step(client, project).state
    assert state == "3 urgent or flagged failure modes need a decision."
    assert "What to fix first" in client.get(project.get_absolute_url()).text


def test_someone_alone_is_sent_to_the_worksheet_and_needs_no_team(team, client_of):
    project = Project.objects.create(name="Alone")
    make_member(project, team.outsider, role="facilitator")
    client = client_of(team.outsider)
    assert next_step(client, project).title == "List what can go wrong"
    project.failure_modes.create(ref="1", name="Noise")
    assert next_step(client, project).url == reverse("rating:rate", args=[project.pk])


def test_the_list_has_only_ones_own_projects_and_finds_turkish_names(team, client_of):
    for name, archived in (("ÇELİK hattı", False), ("Old line", True)):
        project = Project.objects.create(name=name, archived=archived)
        make_member(project, team.member)

    def names(user, query=""):
        return [project.name for project in client_of(user).get(f"/?{query}").context["page"]]

    assert names(team.member) == ["ÇELİK hattı", "Press shop"]
    assert names(team.member, "q=çelik") == ["ÇELİK hattı"]
    assert names(team.member, "archived") == ["Old line"]
    assert names(team.outsider) == []


def test_a_tie_in_rpn3_goes_by_rpn1_as_on_the_results_page():
    rows = [{"ranks": {"rpn3": 1, "rpn1": rank}} for rank in (2, 1)]
    assert Checklist([], {"failure_modes": rows}).top == rows[::-1]
