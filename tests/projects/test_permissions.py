"""Every page of the app, as every role."""

import re

import pytest
from django.db import transaction
from django.urls import get_resolver, reverse

from apps.core.models import Change
from apps.projects.models import Expert
from apps.projects.services.photos import add_photo
from tests.factories import make_member, make_team, photo_bytes, set_stage

ROLES = ["facilitator", "member", "viewer"]

# name: method, what follows the project in the address, and the least role that may
ROUTES = {
    "settings": ("get", [], "facilitator"),
    "archive": ("post", [], "facilitator"),
    "worksheet": ("get", [], "viewer"),
    "add_rows": ("post", [], "member"),
    "save_rows": ("post", [], "member"),
    "suggestions": ("get", [], "member"),
    "move_row": ("post", ["row"], "facilitator"),
    "delete_row": ("post", ["row"], "facilitator"),
    "restore_row": ("post", ["row"], "facilitator"),
    "add_to_catalogue": ("post", ["row"], "facilitator"),
    "add_photo": ("upload", ["row"], "facilitator"),
    "caption_photo": ("post", ["photo"], "facilitator"),
    "remove_photo": ("post", ["photo"], "facilitator"),
    "photo": ("get", ["image"], "viewer"),
    "thumbnail": ("get", ["image"], "viewer"),
    "team": ("get", [], "viewer"),
    "add_member": ("post", [], "facilitator"),
    "weighting": ("post", [], "facilitator"),
    "cards": ("get", [], "facilitator"),
    "member": ("get", ["seat"], "facilitator"),
    "end_access": ("post", ["seat"], "facilitator"),
    "remove_member": ("post", ["seat"], "facilitator"),
    "competence": ("get", ["seat"], "facilitator"),
    "experts": ("get", [], "viewer"),
    "add_saved_experts": ("post", [], "facilitator"),
    "remove_expert": ("post", ["expert"], "facilitator"),
    "shortlist": ("get", [], "facilitator"),
    "compare": ("get", ["factors"], "member"),
    "compare_for": ("get", ["factors", "seat"], "viewer"),
    "remember_comparisons": ("post", ["factors"], "member"),
}


def things_of(team, colour="orange"):
    row = team.failure_modes[0]
    photo = add_photo(team.facilitator, team.project.pk, row.pk, photo_bytes(colour=colour))
    return {
        "row": row.pk,
        "photo": photo.pk,
        "image": photo.image_id,
        "seat": make_member(team.project).pk,
        "expert": Expert.objects.create(project=team.project, name="Specialist").pk,
        "factors": "factors",
    }


def status_of(client, name, project, things, photo):
    method, arguments, _role = ROUTES[name]
    url = reverse(f"projects:{name}", args=[project.pk, *map(things.get, arguments)])
    with transaction.atomic():
        if method == "get":
            response = client.get(url)
        elif method == "upload":
            with photo.open("rb") as file:
                response = client.post(url, {"photo": file})
        else:
            response = client.post(url, {"rows": []}, content_type="application/json")
        transaction.set_rollback(True)
    return response.status_code


@pytest.fixture
def photo(tmp_path):
    (tmp_path / "photo.jpg").write_bytes(photo_bytes())
    return tmp_path / "photo.jpg"


def test_every_route_is_listed():
    resolver = get_resolver().namespace_dict["projects"][1]
    names = {name for name in resolver.reverse_dict if isinstance(name, str)}
    assert names == {*ROUTES, "create", "join"}


@pytest.mark.parametrize("role", [*ROLES, "outsider"])
def test_each_role_gets_just_its_pages(team, client_of, photo, role):
    client, things = client_of(getattr(team, role)), things_of(team)
    for name, (_method, _arguments, least) in ROUTES.items():
        if role == "outsider":
            expected = {404}
        else:
            expected = {200, 302} if ROLES.index(role) <= ROLES.index(least) else {403}
        assert status_of(client, name, team.project, things, photo) in expected, name


def test_ids_of_another_project_are_not_found(team, facilitator, photo):
    other = make_team()
    make_member(other.project, team.facilitator, role="facilitator")
    things = things_of(other, colour="blue")
    for name, (_method, arguments, _role) in ROUTES.items():
        if set(arguments) - {"factors"}:
            assert status_of(facilitator, name, team.project, things, photo) == 404, name


def test_ids_too_large_for_the_database_are_not_found(team, facilitator, photo):
    things = dict.fromkeys(["row", "photo", "image", "seat", "expert"], 10**30)
    things["factors"] = "factors"
    for name, (_method, arguments, _role) in ROUTES.items():
        if set(arguments) - {"factors"}:
            assert status_of(facilitator, name, team.project, things, photo) == 404, name


def test_a_closed_project_can_be_read_but_not_changed(team, facilitator, url, photo):
    things = things_of(team)
    set_stage(team.project, "closed")
    for name, (method, _arguments, _role) in ROUTES.items():
        if method == "get":
            assert status_of(facilitator, name, team.project, things, photo) == 200, name
    for name in ["add_rows", "save_rows", "move_row", "delete_row", "add_photo", "remove_photo"]:
        assert status_of(facilitator, name, team.project, things, photo) == 409, name
    before = Change.objects.count()
    facilitator.post(url("weighting"), {"basis": "equal"})
    facilitator.post(url("add_member"), {"name": "Late", "role": "member"})
    facilitator.post(url("remove_member", things["seat"]))
    facilitator.post(url("competence", things["seat"]), {"answer-experience": 3})
    facilitator.post(url("compare", "factors"), {"first": "O", "second": "S", "winner": "same"})
    facilitator.post(url("shortlist"), {"failure_modes": [things["row"]]})
    assert Change.objects.count() == before


@pytest.mark.parametrize("stage", ["setup", "rating"])
@pytest.mark.parametrize("role", ROLES)
def test_no_page_offers_a_link_that_is_then_refused(team, client_of, url, role, stage):
    set_stage(team.project, stage)
    client = client_of(getattr(team, role))
    pages = ["worksheet", "team", "experts", *["settings"] * (role == "facilitator")]
    content = "".join(client.get(url(name)).text.partition("<main")[2] for name in pages)
    links = set(re.findall(r'<a [^>]*href="(/[^"]*)"', content))
    assert url("experts") in links
    assert [link for link in links if client.get(link).status_code >= 400] == []
