import re
import smtplib
import ssl
from textwrap import shorten
from traceback import walk_tb

from django.core.mail.backends import smtp
from django.utils.encoding import force_bytes
from django.utils.translation import gettext_noop

UNTRUSTED = gettext_noop("The mail server's certificate is not trusted.")
NOT_SIGNED_IN = gettext_noop("The mail server did not accept the name and password in EMAIL_URL.")
SET_UP_FAULTS = (UNTRUSTED, NOT_SIGNED_IN)

_SIGN_IN_FIRST, _BAD_ADDRESS = 530, 553
_ABOUT_US = re.compile(
    rb"sender|send ?as|from address|authenticat|not verified|relay(ing)? (access )?(denied|not)"
    rb"|(unable|not permitted) to relay|^5\.1\.[78]\b",
    re.IGNORECASE,
)


class EitherTLSBackend(smtp.EmailBackend):
    """For `smtps://` on an unusual port, where it may mean TLS at once or STARTTLS."""

    def open(self) -> bool | None:
        try:
            return super().open()
        except ssl.SSLError as error:
            if not self.use_ssl or isinstance(error, ssl.SSLCertVerificationError):
                raise
        self.use_ssl, self.use_tls = False, True
        return super().open()


def explained(error: Exception) -> list[str]:
    """What failed, led by one of `SET_UP_FAULTS` if that is the cause."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return [UNTRUSTED, error.verify_message]
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return [NOT_SIGNED_IN, str(error)]
    if isinstance(error, UnicodeError):  # its own text quotes the password
        return [NOT_SIGNED_IN, "ASCII only"]
    return [str(error)]


def as_job_error(faults: list[str], otherwise: str) -> str:
    """For the status page: a cause that it can translate, and a line of detail."""
    reason = next((fault for fault in faults if fault in SET_UP_FAULTS), otherwise)
    details = "; ".join(fault for fault in faults if fault != reason)
    return f"{reason}\n{shorten(details, 500)}"


def reply_in(error: Exception) -> tuple[int, bytes] | None:
    """The server's "no" to a mail with one recipient, if it said so."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return next(iter(error.recipients.values()))
    if isinstance(error, smtplib.SMTPResponseException) and error.smtp_code >= 400:
        return error.smtp_code, force_bytes(error.smtp_error)
    return None


def may_have_arrived(error: Exception) -> bool:
    """smtplib raises the same error for a line that breaks before the text and after it."""
    steps = (frame.f_code for frame, _line in walk_tb(error.__traceback__))
    return reply_in(error) is None and smtplib.SMTP.data.__code__ in steps


def is_about_the_address(error: Exception) -> bool:
    """Whether trying again today is futile. Some servers fault the sender only at a later step."""
    if (reply := reply_in(error)) is None:
        return isinstance(error, ValueError)
    code, text = reply
    if isinstance(error, smtplib.SMTPDataError) and code == _BAD_ADDRESS:
        return False  # the recipient's has been accepted by then
    is_late = isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError)
    return is_late and code >= 500 and code != _SIGN_IN_FIRST and not _ABOUT_US.search(text)
