"""Forms that arrive at the same moment, on whichever database the suite runs on."""

from dataclasses import replace
from functools import partial

import pytest
from django.urls import reverse

from apps.projects.models import Project
from tests.faults.test_races import at_once
from tests.forms import open_form

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_form_sent_four_times_at_once_acts_once(team, client_of):
    form = open_form(client_of(team.member), reverse("projects:create"), "name")
    twins = [replace(form, client=client_of(team.member)) for _ in range(4)]
    replies = at_once(*(partial(twin.send, {"name": "Twin"}) for twin in twins))
    assert len({reply["Location"] for reply in replies}) == 1
    assert Project.objects.filter(name="Twin").count() == 1


def test_of_four_edits_of_one_field_one_is_saved_and_the_rest_clash(team, client_of):
    address = reverse("projects:settings", args=[team.project.pk])
    forms = {site: open_form(client_of(team.facilitator), address, "site") for site in "ABCD"}
    replies = at_once(*(partial(form.send, {"site": site}) for site, form in forms.items()))
    saved = [site for site, reply in zip(forms, replies, strict=True) if reply.status_code == 302]
    assert saved == [Project.objects.get().site]
