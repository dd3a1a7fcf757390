from django.core.management.base import CommandError
from django.db import DatabaseError

from apps.accounts.models import User
from apps.core import disk


def user_named(username: str) -> User:
    try:
        user = User.objects.filter(username=username).first()
    except DatabaseError as error:
        if disk.is_cause_of(error):
            raise CommandError(disk.FULL) from error
        message = f"The accounts cannot be read ({error}). Has `fmea migrate` been run?"
        raise CommandError(message) from error
    if user is None:
        raise CommandError(f"There is no user named {username!r}.")
    return user
