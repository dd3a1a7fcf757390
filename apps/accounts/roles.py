"""The three roles that an account can have outside its projects."""

from django.contrib.auth.models import Group
from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User

SPECIALISTS = "OHS specialist"


class Role(TextChoices):
    ORDINARY = "ordinary", _("Ordinary account")
    SPECIALIST = "specialist", _("OHS specialist")
    ADMINISTRATOR = "administrator", _("Administrator")


def role_of(account: User) -> Role:
    if account.is_superuser:
        return Role.ADMINISTRATOR
    return Role.SPECIALIST if account.is_staff else Role.ORDINARY


def give_role(account: User, role: str) -> None:
    account.is_staff = role != Role.ORDINARY
    account.is_superuser = role == Role.ADMINISTRATOR
    account.save(update_fields=["is_staff", "is_superuser"])
    account.groups.set(Group.objects.filter(name=SPECIALISTS) if role == Role.SPECIALIST else [])
