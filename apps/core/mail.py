import smtplib
import ssl

from django.core.mail.backends import smtp
from django.utils.translation import gettext_noop

UNTRUSTED = gettext_noop("The mail server's certificate is not trusted.")
NOT_SIGNED_IN = gettext_noop("The mail server did not accept the name and password in EMAIL_URL.")
SET_UP_FAULTS = (UNTRUSTED, NOT_SIGNED_IN)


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
