"""The daily mail.

SMTP cannot promise "exactly once", so this errs towards silence: the day's digest is claimed in
the database before it is sent, and the claim is given back only when the mail cannot have
arrived. What a crash loses is still in the inbox.
"""

import logging
import smtplib
from datetime import date

from django.conf import settings
from django.core import mail
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import ngettext

from apps.accounts.models import User
from apps.core.mail import explained, is_about_the_address, may_have_arrived, reply_in
from apps.reminders.models import Digest, Reminder
from apps.reminders.selectors import list_reminders

logger = logging.getLogger(__name__)

LINES = 50
SILENCES = 3  # in one run, each of which may have taken the whole time-out


def send_digests() -> list[str]:
    """Mail everyone who has reminders that were never mailed, unless they had a digest today.

    Returns what went wrong.
    """
    if not settings.MAIL_ENABLED:
        return []
    today = timezone.localdate()
    waiting = (
        User.objects.filter(
            is_active=True, pk__in=Reminder.objects.filter(digest=None).values("user")
        )
        .exclude(email="")
        .exclude(pk__in=Digest.objects.filter(day=today).values("user"))
        .order_by("pk")
    )
    faults: list[str] = []
    silences = 0
    for user in list(waiting):
        try:
            # Connect before claiming, so that a server that is down costs nobody their digest.
            # Each gets a connection, since a server may hang up after any refusal.
            with mail.get_connection() as connection:
                error = _send(user, today, connection)
        except (OSError, UnicodeError) as failure:
            fault = explained(failure)
            logger.warning("The mail server failed. Digests not yet tried will follow: %s", fault)
            return [*faults, *fault]
        if error:
            logger.warning("The digest for %s failed: %s", user.username, error)
            faults.append(f"{user.username}: {error}")
            silences += isinstance(error, OSError) and reply_in(error) is None
            if silences == SILENCES:
                break
    return faults


def _send(user: User, today: date, connection: BaseEmailBackend) -> Exception | None:
    """Returns a fault that may be this person's alone, and raises one that is everyone's."""
    with transaction.atomic():
        digest, is_ours = Digest.objects.get_or_create(user=user, day=today)
        if not is_ours:
            return None
        if not list_reminders(user).filter(digest=None).update(digest=digest):
            transaction.set_rollback(True)
            return None
        message = _compose(user, digest)
    try:
        connection.send_messages([message])
    except (smtplib.SMTPHeloError, smtplib.SMTPSenderRefused):
        digest.delete()
        raise
    except (OSError, ValueError) as error:
        if is_about_the_address(error):
            digest.reminders.update(digest=None)  # for tomorrow's, when it may have been mended
        elif not may_have_arrived(error):
            digest.delete()
        return error
    return None


def _compose(user: User, digest: Digest) -> mail.EmailMessage:
    reminders = list_reminders(user).filter(digest=digest)
    count = reminders.count()
    context = {
        "name": str(user),
        "reminders": reminders[:LINES],
        "more": max(count - LINES, 0),
        "base_url": user.mail_base_url,
    }
    with translation.override(user.mail_language):
        subject = ngettext("FMEA: %(count)d reminder", "FMEA: %(count)d reminders", count)
        return mail.EmailMessage(
            subject % {"count": count},
            render_to_string("reminders/digest.txt", context),
            to=[user.email],
            headers={"Auto-Submitted": "auto-generated"},
        )
