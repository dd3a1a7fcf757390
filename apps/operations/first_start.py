"""What has to happen before the first request, under waitress or gunicorn alike."""

from django.core.management import call_command
from django.utils.translation import gettext as _

from apps.accounts.services import issue_setup_link
from apps.core import disk
from apps.exchange.example_studies import load_examples
from apps.operations.reserve import make_room_to_read


def prepare(*, demo: bool, base_url: str) -> list[str]:
    """Migrate, and return what to tell the person who started us."""
    make_room_to_read()
    call_command("migrate", interactive=False, verbosity=0)
    with disk.unless_full():  # people can read without either
        if demo:
            load_examples()
        if path := issue_setup_link():
            invitation = _("Create the first administrator with this one-time link:")
            return [invitation, f"  {base_url}{path}"]
        return []
    return [_(disk.FULL)]
