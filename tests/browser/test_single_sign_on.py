"""The way to the provider and back, under the content security policy."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from apps.accounts.models import User
from apps.accounts.sso import services
from apps.projects.services import invitations
from tests.accounts import provider
from tests.accounts.provider import configured, tell
from tests.factories import PASSWORD, make_member, make_user


@pytest.fixture
def issuer(settings):
    with provider.running() as address:
        settings.OIDC = configured(address, SPECIALIST_GROUPS="ohs")
        yield address


def on_loopback(page):
    """The provider's page names a stylesheet on the internet."""
    page.route("https://**", lambda route: route.abort())
    return page


def authorise(page, subject):
    page.get_by_placeholder("sub").fill(subject)
    page.get_by_role("button", name="Authorize").click()


def test_an_invited_person_signs_in_and_an_owner_links(issuer, page_of, team):
    tell(issuer, "1", preferred_username="nur", groups=["ohs"])
    seat = make_member(team.project)
    link = invitations.invite(team.facilitator, team.project.pk, seat.pk)
    page = on_loopback(page_of())
    page.goto(reverse("projects:join", args=[link.token]))
    page.get_by_role("link", name="I have an account").click()
    page.get_by_role("link", name="Sign in with Mill ID").click()
    authorise(page, "1")
    page.get_by_role("button", name="Join with my account, nur").click()
    expect(page.get_by_role("link", name="Admin panel")).to_be_visible()

    page = on_loopback(page_of(ada := make_user("ada")))
    page.goto(reverse("accounts:profile"))
    page.get_by_role("link", name="Link this account").click()
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Go on to Mill ID").click()
    authorise(page, "2")
    expect(page.get_by_text("You can now sign in with Mill ID.")).to_be_visible()
    assert services.links().get(uid="2").user == ada


def test_each_failure_names_itself_and_signs_nobody_in(issuer, page_of, settings):
    tell(issuer, "late", exp=1)
    services.link(make_user(is_active=False), services.Identity("left"))
    page = on_loopback(page_of())
    page.goto(reverse("accounts:sso"))
    page.goto(page.url.replace("state=", "state=x"))
    for subject, words in [
        ("anyone", "began in another browser"),
        ("late", "has expired"),
        ("left", "is switched off"),
    ]:
        authorise(page, subject)
        expect(page.get_by_text(words)).to_be_visible()
        page.get_by_role("link", name="Try again").click()

    with provider.down() as address:
        settings.OIDC = configured(address)
        page.goto(reverse("accounts:profile"))
        page.get_by_role("link", name="Sign in with Mill ID").click()
        expect(page.get_by_text("cannot be reached")).to_be_visible()
    assert [user.last_login for user in User.objects.all()] == [None]
