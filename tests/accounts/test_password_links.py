import pytest
from django.contrib.auth.tokens import default_token_generator

from apps.accounts.models import User
from apps.accounts.password_links import token_generator
from apps.backoffice.services import issue_password_link, save_account
from tests.factories import PASSWORD, make_user

CHOSEN = {"new_password1": "another long walk", "new_password2": "another long walk"}


@pytest.fixture
def administrator(db):
    return make_user(is_superuser=True, is_staff=True)


def works(client, link):
    return "no longer works" not in client.get(link, follow=True).text


def test_a_new_link_voids_the_earlier_one_even_where_it_is_open(client, administrator, ada):
    earlier = issue_password_link(administrator, ada.pk)
    open_page = client.get(earlier).url
    newer = issue_password_link(administrator, ada.pk)

    client.post(open_page, CHOSEN)
    assert User.objects.get(pk=ada.pk).check_password(PASSWORD)
    assert (works(client, earlier), works(client, newer)) == (False, True)


def test_switching_off_voids_a_link_for_good(client, administrator, ada):
    link = issue_password_link(administrator, ada.pk)
    for is_active in (False, True):
        save_account(administrator, ada.pk, is_active=is_active)
        assert not works(client, link)


def test_a_link_from_the_first_release_works_while_the_account_is_on(ada):
    token = default_token_generator.make_token(ada)
    assert token_generator.check_token(ada, token)
    ada.is_active = False
    assert not token_generator.check_token(ada, token)
