import json
from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.actions.models import Action
from apps.core.errors import Blind, Conflict, Forbidden, Invalid, NotFound
from apps.core.models import Change
from apps.exchange.services import import_study
from apps.projects.models import Project, Rating
from apps.worksheets import jobs, selectors, services
from apps.worksheets.models import Upload
from apps.worksheets.reading.choices import Choices
from tests import factories
from tests.worksheets.sheets import PLAIN, text_file

HEADER = "No | Failure mode | Severity | Occurrence | Detection | Action | Owner | Due | Status"


@pytest.fixture
def user(db):
    return factories.make_user()


@pytest.fixture
def project(user):
    return services.import_worksheet(user, text_file(PLAIN), filename="Press shop.csv")[0]


def merge(user, project, table, **options):
    return services.merge_worksheet(user, project.pk, text_file(table), **options)


def stored(project):
    ratings = Rating.objects.filter(member__project=project).order_by("failure_mode", "member")
    return list(ratings.values_list("failure_mode__ref", "severity", "occurrence", "detection"))


def names(project):
    return list(project.failure_modes.values_list("ref", "name"))


def test_ratings_that_name_nobody_become_the_importers(user, project):
    (seat,) = project.members.all()
    assert (seat.user, seat.role, seat.rates) == (user, "facilitator", True)
    assert (project.name, project.stage) == ("Press shop", "discussion")
    assert stored(project) == [("1", 8, 3, 2), ("2", 9, 2, 5)]


def test_named_members_get_seats_of_their_own(user):
    table = "Failure mode | Ayşe S | Ayşe O | Ayşe D | Ben S | Ben O | Ben D\nLeak|8|3|2|7|4|1"
    project, _preview = services.import_worksheet(user, text_file(table), name="Two")
    assert [member.name for member in project.members.filter(rates=True)] == ["Ayşe", "Ben"]
    assert project.members.get(user=user).role == "facilitator"


def test_a_refused_worksheet_leaves_nothing_and_can_come_in_unrated(user):
    data = text_file("Failure mode | Severity | Occurrence\nLeak | 8 | 3")
    assert selectors.preview_new(user, data).as_json()["can_import"] is False
    with pytest.raises(Invalid, match="no detection column"):
        services.import_worksheet(user, data)
    assert not Project.objects.exists()
    project, _preview = services.import_worksheet(user, data, Choices(unrated=True))
    assert (project.stage, names(project), stored(project)) == ("setup", [("1", "Leak")], [])


def test_a_guest_starts_no_project(db):
    with pytest.raises(Forbidden):
        services.import_worksheet(factories.make_user(is_guest=True), text_file(PLAIN))


def test_a_merge_shows_what_will_change_and_then_does_just_that(user, project):
    table = f"""{HEADER}
        1 | Guard is missing | 8 | 4 | 2 | Fit an interlock | Ben | 15.03.2027 | Done
        9 | Hose bursts      | 4 | 7 | 6 | Shield it"""
    preview = selectors.preview_merge(user, project.pk, text_file(table))
    changes = json.loads(json.dumps(preview.as_json()))["changes"]
    assert [changes[key] for key in ("added", "changed", "unchanged", "absent")] == [1, 1, 0, 1]
    assert [(each.ref, each.before, each.after) for each in preview.plan.differences] == [
        ("1", "Guard is open", "Guard is missing"),
        ("1", "S 8 · O 3 · D 2", "S 8 · O 4 · D 2"),
        ("1", "", "Ben"),
        ("1", "", "2027-03-15"),
        ("1", "Open", "Done"),
        ("9", "", "Hose bursts"),
        ("9", "", "S 4 · O 7 · D 6"),
        ("9", "", "Shield it"),
    ]
    assert stored(project) == [("1", 8, 3, 2), ("2", 9, 2, 5)]

    merge(user, project, table, fingerprint=changes["fingerprint"])

    assert names(project) == [("1", "Guard is missing"), ("2", "Rack tips"), ("9", "Hose bursts")]
    assert stored(project) == [("1", 8, 4, 2), ("2", 9, 2, 5), ("9", 4, 7, 6)]
    assert project.failure_modes.get(ref="1").item == "Press"
    action = Action.objects.get(text="Fit an interlock")
    assert (action.owner_name, action.due_on, action.status) == ("Ben", date(2027, 3, 15), "done")
    assert Change.objects.filter(after={"name": "Guard is missing"}).exists()
    assert merge(user, project, table).plan.differences == []


def test_a_change_since_the_preview_stops_the_merge(user, project):
    table = f"{HEADER}\n1 | Guard is missing | 8 | 3 | 2"
    fingerprint = selectors.preview_merge(user, project.pk, text_file(table)).plan.fingerprint
    project.failure_modes.filter(ref="1").update(name="Guard is loose")
    with pytest.raises(Conflict, match="since the preview"):
        merge(user, project, table, fingerprint=fingerprint)


def test_a_fault_in_one_row_undoes_the_whole_merge(user, project):
    Action.objects.update(start_on=date(2028, 1, 1))
    with pytest.raises(Invalid, match="1: The due date lies before"):
        merge(user, project, f"{HEADER}\n9|Hose|4|7|6\n1|Guard|8|3|2|Fit an interlock||2027-01-01")
    assert names(project) == [("1", "Guard is open"), ("2", "Rack tips")]


def test_without_refs_rows_are_matched_by_text_not_by_position(user, project):
    merge(user, project, "Failure mode | S | O | D\nHose bursts | 4 | 7 | 6\nRACK TIPS | 9 | 1 | 5")
    assert names(project) == [("1", "Guard is open"), ("2", "RACK TIPS"), ("3", "Hose bursts")]
    assert stored(project) == [("1", 8, 3, 2), ("2", 9, 1, 5), ("3", 4, 7, 6)]


def test_rows_that_share_a_ref_keep_their_own_ratings_when_one_is_put_in_between(user):
    before = f"{HEADER}\n7 | Leak | 8 | 3 | 2\n7 | Fire | 9 | 2 | 5"
    project, _preview = services.import_worksheet(user, text_file(before))
    merge(
        user, project, f"{HEADER}\n7 | Leak | 8 | 3 | 2\n7 | Rust | 4 | 7 | 6\n7 | Fire | 9 | 2 | 5"
    )
    assert [name for _ref, name in names(project)] == ["Leak", "Fire", "Rust"]
    assert [row[1:] for row in stored(project)] == [(8, 3, 2), (9, 2, 5), (4, 7, 6)]


def test_columns_kept_as_notes_add_to_the_notes(user, project):
    project.failure_modes.update(notes="Seen in May")
    for _twice in range(2):
        merge(user, project, "No | Failure mode | S | O | D | Shift\n2 | Rack tips|9|2|5|Night")
    assert project.failure_modes.get(ref="2").notes == "Seen in May\nShift: Night"


def two_members(first, second):
    header = " | ".join(f"{factor} ({name})" for name in (first, second) for factor in "SOD")
    return f"No | Failure mode | {header}\n1 | Hazard 1 | 8 | 3 | 2 | 7 | 4 | 1"


@pytest.mark.parametrize(("anonymous", "code"), [(False, "own_rating"), (True, "anonymous")])
def test_a_members_own_rating_is_never_replaced(db, anonymous, code):
    team = factories.make_team(anonymous=anonymous)
    seat = team.seat(team.member)
    team.project.members.filter(pk=seat.pk).update(name="Ayşe")
    factories.rate(seat, team.failure_modes[0], 5, 5, 5)
    preview = merge(team.facilitator, team.project, two_members("AYŞE", "Ben"))
    assert stored(team.project) == [("1", 5, 5, 5), ("1", 7, 4, 1)]
    assert [note.code for note in preview.reading.warnings] == ["members", code]
    assert Rating.objects.get(member__name="Ben").from_paper
    assert "S 5" not in json.dumps(preview.as_json())


def test_while_rating_is_blind_only_text_comes_in(team):
    factories.set_stage(team.project, "rating")
    factories.rate(team.seat(team.member), team.failure_modes[0], 5, 5, 5)
    preview = selectors.preview_merge(team.facilitator, team.project.pk, text_file(PLAIN))
    assert preview.plan is None
    assert preview.reading.works_unrated
    with pytest.raises(Blind):
        merge(team.facilitator, team.project, PLAIN)
    merge(team.facilitator, team.project, PLAIN, choices=Choices(unrated=True))
    assert names(team.project)[0] == ("1", "Guard is open")
    assert stored(team.project) == [("1", 5, 5, 5)]


def test_only_a_facilitator_of_an_open_project_merges(team):
    for user, refusal in ((team.outsider, NotFound), (team.member, Forbidden)):
        with pytest.raises(refusal):
            selectors.preview_merge(user, team.project.pk, text_file(PLAIN))
        with pytest.raises(refusal):
            merge(user, team.project, PLAIN)
    factories.set_stage(team.project, "closed")
    with pytest.raises(Conflict, match="closed"):
        merge(team.facilitator, team.project, PLAIN)


def test_an_export_on_another_scale_is_refused(user, project):
    five, _preview = services.import_worksheet(
        user, text_file(f"{HEADER}\n1 | Leak | 5 | 3 | 2"), Choices(scale="five_point")
    )
    exported = selectors.export_worksheet(user, five.pk, "csv").content
    with pytest.raises(Invalid, match="scale is not the project's"):
        services.merge_worksheet(user, project.pk, exported)


def test_an_export_fills_an_empty_project_with_its_members_scores(user):
    study = factories.case("yarn-mill")
    full, empty = import_study(user, study), import_study(user, study | {"failure_modes": []})
    exported = selectors.export_worksheet(user, full.pk, "csv").content
    services.merge_worksheet(user, empty.pk, exported)
    again = selectors.export_study(user, empty.pk)["failure_modes"][45]
    assert again["ratings"]["DM2"] == {"O": 7, "S": 8, "D": 7, "from_paper": True}
    assert again["actions"][0]["ratings"] == study["failure_modes"][45]["actions"][0]["ratings"]


def test_queries_do_not_grow_with_rows(user):
    def queries(rows):
        table = HEADER + "".join(f"\n{n} | Leak {n} | 8 | 3 | 2 | Seal | Ben" for n in range(rows))
        with CaptureQueriesContext(connection) as captured:
            project, _preview = services.import_worksheet(user, text_file(table))
            merge(user, project, table + table.removeprefix(HEADER).replace("\n", "\nB"))
            selectors.export_worksheet(user, project.pk, "csv")
        return len(captured)

    assert queries(2) == queries(20)


def test_an_upload_imports_once_and_is_private(user):
    upload = services.keep_upload(user, text_file(PLAIN), "Press shop.csv")
    with pytest.raises(NotFound):
        services.import_upload(factories.make_user(), upload.pk)
    assert services.import_upload(user, upload.pk) == services.import_upload(user, upload.pk)
    assert Project.objects.count() == 1
    assert bytes(Upload.objects.get().content) == b""


def test_only_a_few_recent_uploads_are_kept(user):
    kept = [services.keep_upload(user, b"x", f"{number}.csv").pk for number in range(7)]
    Upload.objects.filter(pk=kept[-1]).update(created_at=timezone.now() - timedelta(days=2))
    jobs.forget_uploads(None)
    assert sorted(Upload.objects.values_list("pk", flat=True)) == kept[2:-1]


def test_an_import_follows_the_last_choices_and_not_an_earlier_preview(user):
    upload = services.keep_upload(user, text_file(PLAIN), "Press shop.csv")
    assert services.preview_upload(user, upload.pk).reading.has_ratings
    services.choose(user, upload.pk, Choices(unrated=True))
    assert stored(services.import_upload(user, upload.pk)) == []


def test_a_previewed_upload_imports_as_the_file_itself_does(user, project):
    upload = services.keep_upload(user, text_file(PLAIN), "Press shop.csv")
    services.preview_upload(user, upload.pk)
    assert stored(services.import_upload(user, upload.pk)) == stored(project) != []
    assert Upload.objects.get().previewed == ""
