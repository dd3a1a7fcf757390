"""Setting up, checking and removing a second factor. django-allauth makes and stores the codes.

Its own guards against guessing and replay count in one process's cache. Ours are in the app's row.
"""

import time
from math import ceil

from allauth.mfa import app_settings as mfa_settings
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal import auth as totp
from django.db import transaction
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.debug import sensitive_variables

from apps.accounts.models import User
from apps.core import history
from apps.core.errors import Conflict, Invalid
from apps.core.models import Change

TRIES = 5
FIRST_PAUSE_SECONDS = 10 * 60
LONGEST_PAUSE_SECONDS = 24 * 60 * 60

new_secret = totp.generate_totp_secret


@sensitive_variables()
def set_up(user: User, secret: str, code: str, present_code: str = "") -> list[str]:
    """`code` shows that the new app works. Replacing one takes `present_code` too.

    Returns the recovery codes.
    """
    step = _step_of(secret, code)
    if step is None:
        message = _("That code is wrong. Check that the phone's clock is right, and try again.")
        raise Invalid(message, place="code")
    if user.has_second_factor:
        spend_code(user, present_code, place="present_code")
    with transaction.atomic():
        if _lock(user).second_factor_number != user.second_factor_number:
            raise Conflict
        _start_afresh(user, has_second_factor=True)
        app = totp.TOTP.activate(user, secret).instance
        app.data["last_step"] = step
        app.save()
        history.entry(user, Change.Verb.UPDATE, user, after={"has_second_factor": True}).save()
        return RecoveryCodes.activate(user).get_unused_codes()


@transaction.atomic
def remove(actor: User | None, account: User) -> None:
    """With no `actor`, a command on the server did it."""
    if not _lock(account).has_second_factor:
        raise Conflict(_("This account has no second factor."))
    if actor == account and account.must_have_second_factor:
        raise Conflict(_("Your administrator requires a second factor."))
    _start_afresh(account, has_second_factor=False)
    change = {"has_second_factor": True}, {"has_second_factor": False}
    history.log_difference(actor, account, *change)


def _lock(account: User) -> User:
    return User.objects.select_for_update(no_key=True).get(pk=account.pk)


def _start_afresh(account: User, *, has_second_factor: bool) -> None:
    """Also ends the account's sessions, one of which may be on the phone that was lost."""
    account.second_factor_number = _lock(account).second_factor_number + 1
    account.has_second_factor = has_second_factor
    account.save(update_fields=["second_factor_number", "has_second_factor"])
    Authenticator.objects.filter(user=account).delete()


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    _lock(user)
    Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).delete()
    history.entry(user, Change.Verb.UPDATE, user, after={"recovery_codes": True}).save()
    return RecoveryCodes.activate(user).get_unused_codes()


def recovery_codes_left(user: User) -> int:
    codes = _stored(user, Authenticator.Type.RECOVERY_CODES)
    return len(RecoveryCodes(codes).get_unused_codes()) if codes else 0


def _stored(user: User, kind: str) -> Authenticator | None:
    return Authenticator.objects.filter(user=user, type=kind).first()


@sensitive_variables()
def spend_code(user: User, code: str, *, place: str = "code") -> bool:
    """Accept a code once, and say whether it was a recovery code.

    The caller must not roll back on a refusal, or the wrong try would not count.
    """
    with transaction.atomic():
        _lock(user)
        app = _stored(user, Authenticator.Type.TOTP)
        if app is None:
            raise Conflict(_("This account has no second factor."))
        _forget_the_future(app)
        _refuse_while_paused(app, place)
        step = _step_of(totp.decrypt(app.data["secret"]), code)
        if step is None:
            codes = _stored(user, Authenticator.Type.RECOVERY_CODES)
            is_right = codes is not None and RecoveryCodes(codes).validate_code(code)
        elif step > app.data.get("last_step", 0):
            app.data["last_step"], is_right = step, True
        else:
            raise Invalid(_("That code has been used. Wait for the next one."), place=place)
        _count(app, is_right)
    if not is_right:
        _refuse_while_paused(app, place)
        raise Invalid(_("That code is wrong or has expired."), place=place)
    return step is None


def _step_of(secret: str, code: str) -> int | None:
    """The half-minute, of those around now, whose code this is."""
    typed = "".join(code.split())
    for step in totp.yield_hotp_counters_from_time():
        if constant_time_compare(typed, totp.format_hotp_value(totp.hotp_value(secret, step))):
            return step
    return None


def _forget_the_future(app: Authenticator) -> None:
    """What was noted while the server's date was far ahead would lock the account until then."""
    horizon = time.time() + 2 * LONGEST_PAUSE_SECONDS
    if app.data.get("paused_until", 0) > horizon:
        del app.data["paused_until"]
    if app.data.get("last_step", 0) * mfa_settings.TOTP_PERIOD > horizon:
        del app.data["last_step"]


def _count(app: Authenticator, is_right: bool) -> None:
    """Each pause is twice the last, or a patient guesser would get in within months."""
    wrong = app.data["wrong"] = 0 if is_right else app.data.get("wrong", 0) + 1
    if wrong and wrong % TRIES == 0:
        pause = min(FIRST_PAUSE_SECONDS * 2 ** (wrong // TRIES - 1), LONGEST_PAUSE_SECONDS)
        app.data["paused_until"] = time.time() + pause
    app.save(update_fields=["data"])


def _refuse_while_paused(app: Authenticator, place: str) -> None:
    minutes = ceil((app.data.get("paused_until", 0) - time.time()) / 60)
    if minutes > 0:
        message = ngettext(
            "Too many wrong codes. Try again in %(minutes)d minute.",
            "Too many wrong codes. Try again in %(minutes)d minutes.",
            minutes,
        )
        raise Conflict(message % {"minutes": minutes}, place=place, code="paused")
