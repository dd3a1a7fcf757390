"""The daily mail.

SMTP cannot promise "exactly once", so this errs towards silence: the day's digest is claimed in
the database before it is sent, and the claim is given back only when the server has said no.
What a crash loses is still in the inbox.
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
from apps.core.mail import explained
from apps.reminders.models import Digest, Reminder
from apps.reminders.selectors import list_reminders

logger = logging.getLogger(__name__)

LINES = 50
_SIGN_IN_FIRST = 530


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
    refusals = []
    for user in list(waiting):
        try:
            # Connect before claiming, so that a server that is down costs nobody their digest.
            # Each gets a connection, since a server may hang up after any refusal.
            with mail.get_connection() as connection:
                refusals += _send(user, today, connection)
        except (OSError, UnicodeError) as error:
            fault = explained(error)
            logger.warning("The mail server failed. Digests not yet tried will follow: %s", fault)
            return [*refusals, *fault]
    return refusals


def _send(user: User, today: date, connection: BaseEmailBackend) -> list[str]:
    with transaction.atomic():
        digest, is_ours = Digest.objects.get_or_create(user=user, day=today)
        if not is_ours:
            return []
        if not list_reminders(user).filter(digest=None).update(digest=digest):
            transaction.set_rollback(True)
            return []
        message = _compose(user, digest)
    try:
        connection.send_messages([message])
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPResponseException, ValueError) as error:
        if _is_about_the_sender(error):
            digest.delete()
            raise
        logger.warning("The digest for %s was refused: %s", user.username, error)
        if _is_temporary(error):
            digest.delete()
        return [f"{user.username}: {error}"]
    return []


def _is_about_the_sender(refusal: Exception) -> bool:
    """Some servers say only at the recipient that they want a sign-in, or another sender."""
    if isinstance(refusal, smtplib.SMTPRecipientsRefused):
        replies = refusal.recipients.values()
        return any(code == _SIGN_IN_FIRST or b"sender" in text.lower() for code, text in replies)
    return isinstance(refusal, smtplib.SMTPSenderRefused)


def _is_temporary(refusal: Exception) -> bool:
    if isinstance(refusal, smtplib.SMTPRecipientsRefused):
        return all(400 <= code < 500 for code, _reply in refusal.recipients.values())
    return isinstance(refusal, smtplib.SMTPResponseException) and 400 <= refusal.smtp_code < 500


def _compose(user: User, digest: Digest) -> mail.EmailMessage:
    reminders = list_reminders(user).filter(digest=digest)
    count = reminders.count()
    context = {
        "name": str(user),
        "reminders": reminders[:LINES],
        "more": max(count - LINES, 0),
        "base_url": settings.BASE_URL or settings.SERVED_AT,
    }
    with translation.override(user.mail_language):
        subject = ngettext("FMEA: %(count)d reminder", "FMEA: %(count)d reminders", count)
        return mail.EmailMessage(
            subject % {"count": count},
            render_to_string("reminders/digest.txt", context),
            to=[user.email],
            headers={"Auto-Submitted": "auto-generated"},
        )
