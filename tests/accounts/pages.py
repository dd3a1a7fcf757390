"""The pages that only a provider or a second factor brings, for the accessibility walk."""

from django.test import Client, override_settings
from django.urls import reverse

from tests.accounts.provider import configured, enrol
from tests.factories import PASSWORD, make_user


def sign_in_pages():
    client, user = Client(), make_user()
    codes = enrol(user)
    with override_settings(OIDC=configured("http://localhost:1")):
        login, manage = reverse("accounts:login"), reverse("accounts:second_factor")
        yield "sign in with a provider", client.get(login)
        yield "failed at the provider", client.get(reverse("accounts:sso_callback"))
        typed = {"username": user.username, "password": PASSWORD}
        yield "code", client.post(login, typed, follow=True)
        client.post(reverse("accounts:code"), {"code": codes[0]})
        yield "profile with a provider", client.get(reverse("accounts:profile"))
        yield "link", client.get(reverse("accounts:sso_link"))
        yield "second factor", client.get(manage)
        yield "recovery codes", client.post(manage, {"code": codes[1]})
