"""axe on every page, in light and dark, on a phone's screen.

The pages come from the table of routes. The test client fetches them, so that each can have the
project in the state it needs, and Chromium is handed the replies.
"""

import re
from contextlib import contextmanager
from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT
from django.conf import settings
from django.test import RequestFactory
from django.test.signals import template_rendered
from django.urls import reverse

from apps.accounts.views import locked_out
from apps.core import views as error_views
from apps.projects.views.join_room import TICKET
from tests.accounts.pages import sign_in_pages
from tests.browser.stage import staging
from tests.browser.tools import DESKTOP, PHONE, accessibility_violations, scrolls_sideways
from tests.walks import states
from tests.walks.calls import ANYONE, FACILITATOR, TEAM, get
from tests.walks.depth import IS_FULL
from tests.walks.table import CALLS, READS
from tests.walks.things import Id
from tests.walks.visitors import Visitors, in_their_states, undone
from tests.walks.world import make_world

# Forms that answer with a page of their own.
POSTS = [
    call
    for call in CALLS
    if call.method == "POST"
    and (
        call.route in ("projects:cards", "accounts:create_token")
        or (call.form or {}).get("action") == "password_links"
    )
]
OTHER_FACES = [
    get("rating:rate", TEAM),
    get("results:ranking", TEAM, when=states.blind),
    get("discussion:reveal", TEAM, when=states.blind),
    get("sensitivity:index", TEAM, when=states.blind),
    get("projects:compare_for", TEAM, "factors", Id("member_seat")),
    get("library:knowledge_test", {"viewer"}),
    get("projects:settings", {"viewer"}),
    get("admin:projects_project_add", {"specialist"}),
    get("workspace:project", FACILITATOR, when=states.empty),
    get("results:ranking", FACILITATOR, when=states.empty),
    get("approvals:record", ANYONE - {"stranger"}, when=states.closed),
]


def test_every_page_is_accessible(db, open_page):
    with _templates_used() as used:
        replies = dict(_replies())
    assert _page_templates() - used == set(), "Add a call that shows these to OTHER_FACES."

    faults, looks = [], set()
    with staging() as stage:
        page = open_page(stage.url, phone=True)
        page.add_init_script(AXE_SCRIPT)
        for name, reply in replies.items():
            stage.show(page, reply)
            if scrolls_sideways(page):
                faults.append(f"{name}: scrolls sideways")
            faults += [f"{name}: {fault}" for fault in accessibility_violations(page, looks)]
            if IS_FULL:
                page.set_viewport_size(DESKTOP)
                faults += [f"{name}, wide: {fault}" for fault in accessibility_violations(page)]
                page.set_viewport_size(PHONE)
    assert not faults, "\n".join(faults)


def test_a_walk_still_finds_pale_text_in_either_theme(open_page, monkeypatch):
    monkeypatch.setattr("tests.browser.tools.IS_FULL", False)
    page, looks = open_page(None), set()
    theme = "<style>@media (prefers-color-scheme: dark) { .night { color: #ccc } }</style>"

    def found(body):
        page.set_content(f'<html lang="en"><title>Page</title>{theme}{body}')
        return [fault.split(" at ")[0] for fault in accessibility_violations(page, looks)]

    assert found("<p>Plain</p>") == []
    assert found("<p>Plain</p><button></button>") == ["light: button-name"]
    assert found('<p class="night">Pale</p>') == ["dark: color-contrast"]
    assert found('<div style="background: #333"><p>Plain</p></div>') == ["dark: color-contrast"]
    assert found("<p>Plain</p>" * 50 + '<p style="color: #bbb">Pale</p>') == [
        "dark: color-contrast"
    ]
    link = '<a href="/" style="color: #222; text-decoration: none">link</a>'
    assert found(f"<p>A sentence with a {link} in it</p>") == ["dark: link-in-text-block"]


def _replies():
    world = make_world()
    visitors = Visitors(world.people)
    calls = [call for call in (*READS, *POSTS, *OTHER_FACES) if call.allowed and _is_new(call)]
    for call, things in in_their_states(calls, world.here):
        reply = visitors.call(call.caller, call, things, follow=_is_a_reset_link(call))
        if b"<html" in reply.content[:200]:
            yield f"{call} as {call.caller}", reply
    with undone():
        address = reverse("projects:join_room", args=[states.someone_waits(world.here).link])
        visitors.cookies["stranger"][TICKET] = "ticket"
        waiting = visitors.send("stranger", "GET", address)
    yield "waiting to be admitted", waiting
    with undone():
        yield from sign_in_pages()
    yield "not found", visitors.send("member", "GET", "/nowhere/")
    request = RequestFactory().get("/")
    yield "bad request", error_views.bad_request(request, ValueError())
    yield "server error", error_views.server_error(request)
    yield "locked out", locked_out(request)
    visitors.client.handler.enforce_csrf_checks = True
    yield "stale form", visitors.send("member", "POST", "/inbox/")


def _is_new(call):
    """These admin pages are the same for every kind of row."""
    alike = ("_add", "_delete", "_history")
    is_repeated = call.is_admin and call.route.endswith(alike) and call in READS
    return IS_FULL or not is_repeated or call.route.startswith("admin:library_scale")


def _is_a_reset_link(call):
    return call.route == "accounts:password_reset_confirm"


@contextmanager
def _templates_used():
    names = set()

    def note(template, **_signal):
        names.add(template.name)

    template_rendered.connect(note)
    yield names
    template_rendered.disconnect(note)


def _page_templates():
    folder = Path(settings.TEMPLATES[0]["DIRS"][0])
    return {
        path.relative_to(folder).as_posix()
        for path in folder.rglob("*.html")
        if re.search(r"{% extends |<html", path.read_text("utf-8"))
    }
