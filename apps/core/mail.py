import smtplib
import ssl

from django.core.mail.backends import smtp
from django.utils.translation import gettext_noop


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


def fault_in_words(error: Exception) -> str | None:
    """In English, for a job's `error`. None if it is no fault of the set-up."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return gettext_noop("The mail server's certificate is not trusted.")
    if isinstance(error, smtplib.SMTPAuthenticationError | UnicodeEncodeError):
        return gettext_noop("The mail server did not accept the name and password in EMAIL_URL.")
    return None
