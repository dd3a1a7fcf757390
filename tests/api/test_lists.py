from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.actions.models import Action
from apps.projects.models import Comment, FailureMode, Round
from apps.reuse.models import Foundation
from tests import factories
from tests.api.tools import column, operations
from tests.reuse.foundation_sides import approved_foundation
from tests.structured_study import structured_study

NAMES = ["Zımba", "Çelik 10", "çelik 2", "Isı", "İz", "Cam"]


def test_following_next_gives_every_row_once(api):
    api.facilitator.add_failure_modes({"failure_modes": [{"name": name} for name in NAMES]})
    page = api.viewer.list_failure_modes(limit=4, ordering="-ref")
    refs = column(page, "ref")
    while page["next"]:
        page = api.viewer.client.get(page["next"]).json()
        refs += column(page, "ref")
    assert (page["count"], refs) == (9, list("987654321"))
    assert api.viewer.list_failure_modes(offset=50)["results"] == []


def test_search_and_order_follow_the_language(api):
    FailureMode.objects.all().delete()
    api.facilitator.add_failure_modes({"failure_modes": [{"name": name} for name in NAMES]})
    found = api.viewer.list_failure_modes(search="CELİK", ordering="name")
    assert column(found, "name") == ["çelik 2", "Çelik 10"]
    turkish = api.viewer.list_failure_modes(ordering="name", headers={"Accept-Language": "tr"})
    assert column(turkish, "name") == ["Cam", "çelik 2", "Çelik 10", "Isı", "İz", "Zımba"]


def test_filters_combine_and_empty_values_come_last(api, team):
    row = team.failure_modes[0]
    for text, due_on in [("none", None), ("late", "2020-01-01"), ("later", "2999-01-01")]:
        Action.objects.create(failure_mode=row, text=text, due_on=due_on)
    Action.objects.create(failure_mode=team.failure_modes[1], text="other", due_on="2020-01-01")

    def texts(**query):
        return column(api.viewer.list_actions(failure_mode=row.pk, **query), "text")

    assert texts(ordering="due_on") == ["late", "later", "none"]
    assert texts(ordering="-due_on") == ["later", "late", "none"]
    assert (texts(overdue=True), texts(overdue=False)) == (["late"], ["none", "later"])


def grow_structure(caller, row):
    whole = caller.add_element({"name": "Line"})["id"]
    step = caller.add_element({"parent": whole, "name": f"Step {row.pk}"})["id"]
    saw = caller.add_element({"parent": step, "name": "Saw", "kind": "machine"})["id"]
    symbol = caller.add_symbol({"symbol": str(row.pk)})["symbol"]
    function = caller.add_function({"element": step, "text": "Cut", "symbol": symbol})["id"]
    caller.add_control_line({"function": function, "method": "Chart"})
    failure = caller.add_failure({"function": function, "name": "Short"})["id"]
    caller.place_chain({"parent": failure}, failure_mode_id=row.pk)
    caller.set_origin({"work_element": saw}, failure_mode_id=row.pk)


def grow_workplace(caller, row):
    caller.create_workplace({"name": f"Works {row.pk}"})
    caller.add_person({"username": factories.make_user().username})
    incident = caller.record_incident({"text": "A cut", "reporter_name": "Ali"})["id"]
    link = {"project": row.project_id, "failure_mode": row.pk, "harm": 5}
    caller.link_incident(link, incident_id=incident)


def grow_foundation(caller, base):
    """One more difference that waits, and one more removal that was taken."""
    caller.add_failure_mode({"name": "New"}, project_id=base.project.pk)
    base.approve()
    link = Foundation.objects.get(origin=base.project)
    gone = factories.make_failure_mode(link.project, deleted_at=link.approved_at)
    taken = {"kind": "chain", "key": f"gone-{gone.pk}", "taken": {"name": gone.name}}
    link.sources.create(failure_mode=gone, is_removed=True, **taken)


def test_no_list_needs_more_queries_for_more_rows(api, team, run_jobs):
    project, caller = team.project, api.facilitator
    caller.update_project({"kind": "process"})
    workplace = caller.ids["workplace_id"] = caller.create_workplace({"name": "Mill"})["id"]
    caller.set_project_workplace({"workplace": workplace})
    lists = [
        name
        for name, (_method, path, operation) in operations().items()
        if name.startswith("list_")
        and path.count("{") <= 1
        and name != "list_changed_failure_modes"
    ]

    def grow_and_count(times):
        for _ in range(times):
            member = factories.make_member(project, factories.make_user())
            row = factories.make_failure_mode(project)
            Round.objects.create(project=project, number=project.rounds.count() + 1).chosen.add(row)
            factories.rate(member, row, 5, 10, 5)
            Comment.objects.create(failure_mode=row, author=member, text="Text")
            on, own = {"failure_mode": row.pk}, team.seat(team.facilitator).pk
            caller.add_action(on | {"text": "Guard", "owner": own, "due_on": "2020-01-01"})
            caller.accept_risk(on | {"reason": "For now", "until": "2999-01-01"})
            caller.start_workplace_project({"name": "Another"})
            grow_structure(caller, row)
            grow_workplace(caller, row)
            caller.save_template({"name": f"Template {row.pk}"})
            grow_foundation(caller, base)
        run_jobs()
        counts = {}
        for name in lists:
            with CaptureQueriesContext(connection) as queries:
                getattr(caller, name)()
            counts[name] = len(queries)
        return counts

    base = approved_foundation(structured_study(), team.facilitator)
    start = base.project.revisions.get(number=1)
    Foundation.objects.create(
        project=project, origin=base.project, revision=1, approved_at=start.approved_at, reviewed=0
    )
    factories.set_stage(project, "discussion")
    few, many = grow_and_count(2), grow_and_count(3)
    many["list_convergence"] -= 3  # one for each round, however many rows it has
    assert {name: (few[name], many[name]) for name in lists if many[name] > few[name]} == {}
