from django.urls import reverse

from apps.sensitivity import services
from tests.forms import open_form


def test_a_scenario_changed_since_is_neither_overwritten_nor_deleted(team, client_of):
    user, project_id, client = team.facilitator, team.project.pk, client_of(team.facilitator)
    scenario = services.add_scenario(user, project_id, "Even", {"O": 1, "S": 1, "D": 1})
    form = open_form(client, reverse("sensitivity:scenario", args=[project_id, scenario.pk]), "O")
    deletion = open_form(client, reverse("sensitivity:scenarios", args=[project_id]), "Delete")
    services.update_scenario(user, project_id, scenario.pk, "Even", {"O": 1, "S": 4, "D": 1})
    deletion.send()
    assert list(form.send({"O": "2"}).context["form"].errors) == ["S"]
    form.send({"name": "Severe"})
    scenario.refresh_from_db()
    assert (scenario.name, scenario.factor_weights) == ("Severe", {"O": 1, "S": 4, "D": 1})
