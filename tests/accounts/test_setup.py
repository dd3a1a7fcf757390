import pytest
from django.contrib.auth import get_user

from apps.accounts import services
from apps.accounts.models import SetupLink, User
from apps.core.errors import NotFound
from tests.factories import PASSWORD

pytestmark = pytest.mark.django_db
ANSWERS = {"username": "ada", "password1": PASSWORD, "password2": PASSWORD}


def secret_of(path):
    return path.split("/")[2]


def test_the_link_creates_an_administrator_and_signs_them_in(client):
    response = client.post(services.issue_setup_link(), ANSWERS)

    user = get_user(client)
    assert response.status_code == 302
    assert (user.username, user.is_superuser, user.is_staff) == ("ada", True, True)
    assert user.check_password(PASSWORD)
    assert services.issue_setup_link() is None


def test_only_a_hash_of_the_link_is_stored():
    secret = secret_of(services.issue_setup_link())
    assert SetupLink.objects.get().digest == services.digest(secret) != secret


def test_a_new_link_voids_the_old_one(client):
    old, new = services.issue_setup_link(), services.issue_setup_link()
    assert (client.get(old).status_code, client.get(new).status_code) == (404, 200)


def test_the_second_of_two_open_forms_is_refused():
    secret = secret_of(services.issue_setup_link())
    services.create_first_administrator(secret, User(username="ada"), PASSWORD)
    with pytest.raises(NotFound):
        services.create_first_administrator(secret, User(username="bo"), PASSWORD)
    assert User.objects.count() == 1


def test_an_administrator_made_on_the_command_line_voids_the_link(client):
    link = services.issue_setup_link()
    User.objects.create_superuser("root")
    assert client.post(link, ANSWERS).status_code == 404


def test_a_weak_password_does_not_use_up_the_link(client):
    link = services.issue_setup_link()
    response = client.post(link, ANSWERS | {"password1": "123", "password2": "123"})
    assert "too short" in response.text
    assert client.post(link, ANSWERS).status_code == 302
