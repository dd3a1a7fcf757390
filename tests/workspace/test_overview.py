from django.urls import reverse

from apps.actions.services.actions import update_action
from apps.exchange.example_studies import load_examples
from apps.exchange.services import import_study
from apps.projects.models import Project
from apps.projects.selectors.comparisons import questionnaire
from apps.projects.services.comparisons import save_comparisons
from apps.projects.services.competence import answer_competence
from apps.projects.services.worksheet import set_shortlist
from apps.scoring.scales import COMPARISON_SCALES
from tests.factories import case, make_member, make_user, rate, set_stage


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

    rate(team.seat(team.teammate), team.failure_modes[0], 9, 9, 9)
    set_stage(project, "discussion")
    state = next_step(client, project).state
    assert state == "3 urgent or flagged hazards need a decision."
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


def test_a_team_formed_after_one_person_rated_is_asked_to_rate(team, client_of):
    client, project = client_of(team.facilitator), team.project
    set_stage(project, "rating")
    rate(team.seat(team.facilitator), team.failure_modes[0], 2, 2, 2)
    set_stage(project, "discussion")
    step = next_step(client, project)
    assert step.url == reverse("rating:start", args=[project.pk]) + "?scope=all"
    assert team.seat(team.member).name in step.state

    rate(team.seat(team.member), team.failure_modes[0], 2, 2, 2)
    assert next_step(client, project).title == "Approve the record"


def test_a_member_is_always_shown_one_thing_to_do(team, client_of):
    client, project, seat = client_of(team.member), team.project, team.seat(team.member)

    def turn():
        return client.get(project.get_absolute_url()).context["turn"]

    rate_page = reverse("rating:rate", args=[project.pk])
    assert turn().url == reverse("projects:competence", args=[project.pk, seat.pk])
    answer_competence(team.member, project.pk, seat.pk, {"test_result": 20})
    assert turn().url == reverse("projects:compare", args=[project.pk, "factors"])
    assert "Say what matters most" in client.get(rate_page).text
    for topic in ("factors", "actions"):
        pairs = questionnaire(team.member, project.pk, topic).pairs
        same = next(iter(COMPARISON_SCALES[project.comparison_scale]))
        save_comparisons(team.member, project.pk, topic, [(a.key, b.key, same) for a, b in pairs])
    assert (turn().button, turn().url) == ("Wait for the start", rate_page)
    assert "Say what matters most" not in client.get(rate_page).text

    set_stage(project, "rating")
    assert (turn().text, turn().url) == ("3 left to rate", rate_page)
    for failure_mode in team.failure_modes:
        rate(seat, failure_mode, 5, 5, 5)
    assert turn().button == "Wait for the reveal"

    set_stage(project, "discussion")
    assert turn().url == reverse("discussion:reveal", args=[project.pk])
    action = team.failure_modes[0].actions.create(text="Fit a guard", owner=seat)
    assert turn().url == action.get_absolute_url()
    update_action(team.member, project.pk, action.pk, status="done")
    assert turn().url == reverse("actions:after", args=[project.pk, action.pk])


def test_an_approver_who_only_reads_is_sent_to_the_record(team, client_of):
    project = team.project
    project.members.filter(user=team.viewer).update(approver=True)
    client = client_of(team.viewer)
    assert client.get(project.get_absolute_url()).context["turn"] is None
    set_stage(project, "discussion")
    turn = client.get(project.get_absolute_url()).context["turn"]
    assert turn.url == reverse("approvals:record", args=[project.pk])


def test_the_yarn_mill_leads_the_examples(client_of):
    administrator = make_user(is_superuser=True)
    load_examples()
    Project.objects.filter(example="metal-shop").delete()  # as release 1.0 left it
    assert [each.example for each in load_examples()] == ["metal-shop"]
    (first, _counts), *_others = client_of(administrator).get("/").context["examples"]
    assert first.example == "yarn-mill"


def test_what_to_fix_first_is_the_risk_that_is_left(client_of):
    user = make_user()
    study = case("yarn-mill")
    action = study["failure_modes"][14]["actions"][0]
    after = {member["id"]: {"O": 1, "S": 2, "D": 1} for member in study["members"]}

    def overview():
        project = import_study(user, study)
        checklist = client_of(user).get(project.get_absolute_url()).context["checklist"]
        return [hazard.failure_mode.ref for hazard in checklist.top[:3]], checklist.urgent_count

    assert overview() == (["15", "11", "46"], 21)
    action |= {"status": "done", "ratings_after": after}
    assert overview() == (["11", "46", "8"], 20)


def test_unrated_actions_are_a_step_until_the_project_is_closed(team, client_of):
    client, project = client_of(team.facilitator), team.project
    set_stage(project, "rating")
    rate(team.seat(team.member), team.failure_modes[0], 9, 9, 9)
    team.failure_modes[0].actions.create(text="Fit a guard")
    set_stage(project, "discussion")
    (step,) = [step for step in steps(client, project) if step.title == "Rate the actions"]
    assert step.url == reverse("rating:start", args=[project.pk]) + "?scope=actions"

    set_stage(project, "closed")
    assert [step.title for step in steps(client, project) if step.optional and not step.done] == []


def test_a_shortlist_picked_after_the_reveal_reaches_the_members(team, client_of):
    project = team.project
    set_stage(project, "discussion")
    set_shortlist(team.facilitator, project.pk, [row.pk for row in team.failure_modes])
    turn = client_of(team.member).get(project.get_absolute_url()).context["turn"]
    assert turn.url == reverse("projects:compare", args=[project.pk, "failure_modes"])
