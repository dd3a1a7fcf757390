"""The second opinion reaches everyone who has to decide."""

import json
from io import StringIO

import pytest
from django.core.management import call_command
from django.urls import reverse

from apps.approvals.readiness import findings
from apps.backoffice.attention import needing_attention
from apps.projects.models import Revision
from apps.reminders.models import Reminder
from tests import factories
from tests.results.pages import tables, text_of
from tests.results.studies import small_study
from tests.yarn_mill import make_mill

pytestmark = pytest.mark.django_db

WHY = "The team rated occurrence 8, severity 7 and detection 1, which gives action priority H"


@pytest.fixture
def mill():
    """Number 51 is too mild for a flag, and has no action."""
    ratings = {f"DM{number}": {"O": 8, "S": 7, "D": 1} for number in (1, 2, 3)}
    added = {"ref": "51", "name": "Fall from the ladder", "ratings": ratings}
    return make_mill(failure_modes=[*factories.case("yarn-mill")["failure_modes"], added])


def test_pages_name_it_and_say_why(mill, client_of):
    client, row = client_of(mill.facilitator), mill.failure_mode("51").pk
    for name, arguments, query in [
        ("results:ranking", [], {}),
        ("workspace:project", [], {}),
        ("discussion:reveal", [], {}),
        ("actions:action_plan", [], {"show": "undecided"}),
        ("actions:accept_risk", [row], {}),
        ("results:failure_mode", [row], {}),
    ]:
        page = client.get(reverse(name, args=[mill.pk, *arguments]), query).text
        assert WHY in text_of(page), name
        assert 'class="badge overlooked"' in page or 'id="overlooked"' in page, name
    assert dict(tables(page))["Action priority: Severity 7–8"][1] == ["8–10", *"HHHH"]


def test_it_needs_a_decision_until_it_has_one(mill):
    hazard = mill.hazard("51")
    assert (hazard.is_urgent, hazard.is_flagged, hazard.needs_decision) == (False, False, True)
    action = mill.add_action("51", "Fit a platform")
    assert not mill.hazard("51").needs_decision
    mill.finish_and_rate(action, [(8, 7, 1)] * 3)
    assert mill.hazard("51").needs_decision
    mill.accept("51")
    assert not mill.hazard("51").needs_decision


def test_an_action_that_brings_it_down_ends_it(mill):
    mill.finish_and_rate(mill.add_action("51", "Fit a platform"), [(1, 7, 1)] * 3)
    hazard = mill.hazard("51")
    assert (hazard.is_overlooked, hazard.needs_decision) == (False, False)


def test_facilitators_and_specialists_are_told(mill, client_of):
    client_of(mill.facilitator).get(reverse("reminders:inbox"))
    reminder = Reminder.objects.get(user=mill.facilitator, failure_mode__ref="51")
    assert reminder.get_kind_display() == "Overlooked"
    assert "/results/" in reminder.get_absolute_url()
    assert needing_attention(mill.facilitator).counts["overlooked"] == 1


def test_approvers_are_told_and_can_still_approve(mill, client_of):
    found = findings(mill.project, Revision(number=1))
    [finding] = [each for each in found if each.code == "overlooked"]
    assert ("51 · Fall" in finding.message, finding.blocks) == (True, False)
    mill.approve()
    address = reverse("approvals:revision", args=[mill.pk, 1])
    pages = (client_of(mill.employer).get(address, {"page": number}) for number in (1, 2))
    assert any(WHY in text_of(page.text) for page in pages)


def test_the_command_marks_it_and_says_why(tmp_path):
    path, printed = tmp_path / "study.json", StringIO()
    path.write_text(json.dumps(small_study("classic", [(8, 7, 1)], [(2, 2, 2)])))
    call_command("score", str(path), stdout=printed, stderr=StringIO())
    assert printed.getvalue().count("Planned *") == 1
    assert f"* 1: Overlooked. {WHY}" in printed.getvalue()
