"""Who signs, and the numbers that hazards have had."""

import pytest

from apps.exchange.selectors import export_study
from apps.exchange.services import copy_project, import_study
from apps.projects.services.worksheet import add_failure_mode, delete_failure_mode
from apps.reports.orders import Order, fulfil
from tests.factories import make_member
from tests.reports.reading import pages_of


@pytest.mark.parametrize("revision", [None, 1])
def test_the_facilitator_and_viewers_have_a_signature_line(mill, revision):
    make_member(mill.project, name="Workers' representative", role="viewer")
    mill.approve()
    signatures = pages_of(fulfil(mill.pk, Order("pdf", revision)).content)[-1]
    team = signatures.partition("The team")[2]
    for name in (mill.seat(mill.facilitator).name, "Workers' representative", "The employer"):
        assert name in team


@pytest.mark.parametrize("way", ["copy", "copy with ratings", "file", "file of release 1.0"])
def test_a_deleted_hazards_number_is_not_used_again(mill, way):
    user = mill.facilitator
    mill.approve()
    mill.reopen()
    delete_failure_mode(user, mill.pk, mill.failure_mode("50").pk)
    if way.startswith("copy"):
        twin = copy_project(user, mill.pk, "Next year", with_ratings=way != "copy")
    else:
        study = export_study(user, mill.pk)
        del study["revisions" if way == "file" else "retired_number"]
        twin = import_study(user, study)
    assert add_failure_mode(user, twin.pk, name="New").ref == "51"
