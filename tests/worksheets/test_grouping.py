import pytest
from django.urls import reverse

from apps.core.errors import Blind, Conflict, Invalid, NotFound
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from apps.projects.models import Project
from apps.structure import services as structure
from apps.structure import tree
from apps.worksheets.grouping.plan import preview_grouping
from apps.worksheets.grouping.services import group_rows
from apps.worksheets.grouping.undoing import undo_grouping
from tests import factories
from tests.structured_study import structured_study


def row(ref, item, name, ayla, ben, **more):
    ratings = {"A": {"S": ayla, "O": int(ref), "D": 2}, "B": {"S": ben, "O": 3, "D": 4}}
    texts = {"item": item, "name": name, "effect": "Noise", "cause": f"Cause {ref}"}
    return {"ref": ref, "ratings": ratings} | texts | more


def flat(**settings):
    return {
        "format": "fmea-study",
        "version": 1,
        "name": "Line",
        "kind": "process",
        "settings": {"rating_scale": "ten_point"} | settings,
        "members": [{"id": "A", "name": "Ayla"}, {"id": "B", "name": "Ben"}],
        "failure_modes": [
            row("1", "OP10 Press", "Too shallow", 8, 5, actions=[{"text": "Harden the stop"}]),
            row("2", "Seal", "Leaks", 7, 7),
            row("3", "op10 press", "too shallow", 6, 9),
            row("4", "Seal", "Leaks", 7, 7),
            row("5", "Seal", "Leaks", 9, 9, effect="Fire"),
        ],
    }


@pytest.fixture
def at(db):
    user = factories.make_user()
    return user, import_study(user, flat()).pk


def failures(at):
    found = tree.of_study(parse_study(export_study(*at))).failures()
    return [(f.function.element.label, [chain.row.ref for chain in f.chains]) for f in found]


def severities(at):
    modes = export_study(*at)["failure_modes"]
    return {m["ref"]: tuple(each["S"] for each in m["ratings"].values()) for m in modes}


def test_it_asks_where_severities_differ_and_saves_nothing(at):
    before = export_study(*at)
    [question] = preview_grouping(*at).questions
    assert question.answers == ["apart", "gravest", "9", "8", "6", "5"]
    with pytest.raises(Conflict, match="Too shallow"):
        group_rows(*at)
    for answers in ({question.id: "2"}, {"*": "5"}):
        with pytest.raises(Invalid):
            group_rows(*at, severities=answers)
    assert export_study(*at) == before


@pytest.mark.parametrize(
    ("answer", "press", "first", "third"),
    [
        ("apart", [["1"], ["3"]], (8, 5), (6, 9)),
        ("gravest", [["1", "3"]], (8, 9), (8, 9)),
        ("8", [["1", "3"]], (8, 8), (8, 8)),
    ],
)
def test_each_answer_is_followed_and_can_be_undone(at, answer, press, first, third):
    before, plan = export_study(*at), preview_grouping(*at)
    answers = {plan.questions[0].id: answer}
    grouping = group_rows(*at, fingerprint=plan.fingerprint, severities=answers)
    sealed = [("Seal", ["2", "4"]), ("Seal", ["5"])]
    assert failures(at) == [("OP10 Press", refs) for refs in press] + sealed
    assert severities(at) == {"1": first, "3": third, "2": (7, 7), "4": (7, 7), "5": (9, 9)}
    assert export_study(*at)["failure_modes"][0]["actions"][0]["text"] == "Harden the stop"
    undo_grouping(*at, grouping.pk)
    assert export_study(*at) == before
    with pytest.raises(NotFound):
        undo_grouping(*at, grouping.pk)


def test_a_stale_preview_and_a_late_undo_are_refused(at):
    fingerprint = preview_grouping(*at).fingerprint
    grouping = group_rows(*at, severities={"*": "apart"})
    with pytest.raises(Conflict, match="changed since the preview"):
        group_rows(*at, fingerprint=fingerprint, severities={"*": "apart"})
    structure.add(*at, "element", None, name="Second line")
    with pytest.raises(Conflict, match="cannot be undone"):
        undo_grouping(*at, grouping.pk)


def test_a_row_joins_a_failure_mode_that_is_there(db):
    user, study = factories.make_user(), structured_study()
    study["failure_modes"][4] |= {"item": "OP20 Seal", "name": "Leaks", "effect": "Oil is lost"}
    at = user, import_study(user, study).pk
    group_rows(*at)
    assert failures(at)[-1] == ("OP20 Seal", ["4", "5"])


def test_no_rating_shows_while_anonymous_or_blind(at):
    project = Project.objects.get(pk=at[1])
    Project.objects.filter(pk=project.pk).update(anonymous=True)
    [question] = preview_grouping(*at).questions
    assert (question.answers, question.given) == (["apart", "gravest"], {})
    factories.set_stage(project, "rating")
    for call in (preview_grouping, group_rows):
        with pytest.raises(Blind):
            call(*at)


def test_the_page_asks_groups_and_undoes(at, client):
    client.force_login(at[0])
    url, before = reverse("worksheets:group", args=[at[1]]), export_study(*at)
    plan = client.get(url).context["plan"]
    form = {"fingerprint": plan.fingerprint}
    assert client.post(url, form).status_code == 409
    page = client.post(url, form | {f"severity-{plan.questions[0].id}": "gravest"}, follow=True)
    assert len(failures(at)) == 3
    client.post(reverse("worksheets:undo_grouping", args=[at[1], page.context["grouping"].pk]))
    assert export_study(*at) == before
