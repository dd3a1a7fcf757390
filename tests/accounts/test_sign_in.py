import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth import get_user
from django.core.cache import cache
from django.urls import reverse
from django.utils import timezone

from apps.accounts import services
from apps.accounts.models import User
from apps.core.errors import Forbidden, Invalid
from apps.core.jobs import enqueue
from tests.factories import PASSWORD

NEW_PASSWORD = {"new_password1": "another long walk", "new_password2": "another long walk"}


def sign_in(client, username, password=PASSWORD, **extra):
    return client.post("/accounts/login/", {"username": username, "password": password, **extra})


def test_typos_lock_out_one_person_and_not_the_room(client, ada, settings):
    settings.AXES_ENABLED = True
    User.objects.create_user("bo", password=PASSWORD)
    for _attempt in range(settings.AXES_FAILURE_LIMIT):
        sign_in(client, "ada", "wrong")

    locked = sign_in(client, "ada")
    assert locked.status_code == 429
    assert "Try again in 10 minutes" in locked.text
    assert sign_in(client, "bo").status_code == 302


def test_signing_in_never_leads_to_another_site(client, ada):
    assert sign_in(client, "ada", next="https://example.com/").url == reverse("workspace:projects")


def test_a_forgotten_password_is_reset_by_one_mail(client, ada, settings, mailoutbox):
    settings.BASE_URL = "http://fmea.example.com"
    cache.clear()
    for _attempt in range(3):
        client.post(reverse("accounts:password_reset"), {"email": ada.email})

    (mail,) = mailoutbox
    link = re.search(r"http://fmea\.example\.com(\S+)", mail.body)[1]
    client.post(client.get(link).url, NEW_PASSWORD)
    assert get_user(client).check_password("another long walk")
    assert "no longer works" in client.get(link).text


def test_without_mail_the_reset_page_says_what_to_do(client, db, settings):
    settings.MAIL_ENABLED = False
    page = client.get(reverse("accounts:password_reset")).text
    assert "fmea changepassword" in page
    assert 'name="email"' not in page


def test_changing_the_password_keeps_the_session(ada_client):
    answers = NEW_PASSWORD | {"old_password": PASSWORD}
    ada_client.post(reverse("accounts:password_change"), answers)
    assert get_user(ada_client).check_password("another long walk")


@pytest.mark.parametrize(("password", "saved"), [("", "ada"), ("wrong", "ada"), (PASSWORD, "new")])
def test_a_new_address_needs_the_password(ada_client, ada, password, saved):
    ada_client.post(reverse("accounts:profile"), {"email": "new@example.com", "password": password})
    ada.refresh_from_db()
    assert ada.email == f"{saved}@example.com"


def test_a_name_is_saved_without_the_password(ada_client, ada):
    ada_client.post(reverse("accounts:profile"), {"email": ada.email, "name": "Çiğdem"})
    ada.refresh_from_db()
    assert ada.name == "Çiğdem"


def test_a_profile_takes_only_its_own_fields(ada, visitor):
    with pytest.raises(Forbidden):
        services.update_profile(ada, is_superuser=True)
    with pytest.raises(Forbidden):
        services.update_profile(visitor, email="guest@example.com")
    with pytest.raises(Invalid):
        services.update_profile(ada, language="xx")


def test_a_guests_profile_offers_only_the_language(client, visitor):
    client.force_login(visitor)
    response = client.get(reverse("accounts:profile"))
    assert list(response.context["form"].fields) == ["language"]
    assert "API tokens" not in response.text
    assert client.get(reverse("accounts:password_change")).status_code == 403


def test_a_chosen_language_follows_the_person_to_another_device(ada_client):
    ada_client.post(reverse("accounts:language"), {"language": "tr"})
    del ada_client.cookies["django_language"]
    page = ada_client.get(reverse("accounts:profile"), headers={"accept-language": "en"})
    assert '<html lang="tr">' in page.text


def test_language_follows_the_browser_until_switched(client, db):
    turkish = {"accept-language": "tr"}
    assert '<html lang="tr">' in client.get("/accounts/login/", headers=turkish).text
    client.post(reverse("accounts:language"), {"language": "en"})
    assert '<html lang="en">' in client.get("/accounts/login/", headers=turkish).text


def test_a_lock_from_a_wrong_date_is_lifted(client, ada, run_jobs):
    for _attempt in range(5):
        client.post(reverse("accounts:login"), {"username": "ada", "password": "wrong"})
    assert AccessAttempt.objects.update(attempt_time=timezone.now() + timedelta(days=365))
    enqueue("housekeeping")
    run_jobs()
    assert sign_in(client, "ada").status_code == 302
