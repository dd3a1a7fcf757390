from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import limits


class User(AbstractUser):
    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]
    name = models.CharField(_("full name"), max_length=200, blank=True)
    language = models.CharField(
        _("language"), max_length=10, choices=settings.LANGUAGES, blank=True
    )
    # For mail to someone who chose no language, since no browser is there to ask.
    browser_language = models.CharField(max_length=10, blank=True, editable=False)
    # For that mail's links, where no setting gives the address.
    signed_in_through = models.CharField(max_length=limits.NAME_LENGTH, blank=True, editable=False)
    is_guest = models.BooleanField(
        _("guest"),
        default=False,
        editable=False,
        help_text=_("Joined by a personal link, and sees only that project."),
    )

    password_link_number = models.PositiveIntegerField(default=0, editable=False)

    # On the account's own row, so that no request needs another query to know.
    requires_second_factor = models.BooleanField(_("must use a second factor"), default=False)
    has_second_factor = models.BooleanField(_("second factor"), default=False, editable=False)
    second_factor_number = models.PositiveIntegerField(default=0, editable=False)

    # Only the admin panel sets this, for one request. Pages and the API go by membership alone,
    # even for a superuser.
    is_overseeing = False

    class Meta:
        verbose_name = _("account")
        verbose_name_plural = _("accounts")

    def __str__(self) -> str:
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    def get_short_name(self) -> str:
        return str(self)

    @property
    def mail_language(self) -> str:
        return self.language or self.browser_language or settings.LANGUAGE_CODE

    @property
    def mail_base_url(self) -> str:
        """Never an address that another member gave, since a browser can name any host."""
        if known := settings.BASE_URL or settings.SERVED_AT or self.signed_in_through:
            return known
        administrators = User.objects.filter(is_superuser=True, is_active=True)
        latest = administrators.exclude(signed_in_through="").order_by("last_login").last()
        return latest.signed_in_through if latest else ""

    @property
    def uses_password(self) -> bool:
        return settings.PASSWORDS_ENABLED and self.has_usable_password()

    @property
    def must_have_second_factor(self) -> bool:
        of_whom = settings.SECOND_FACTOR_REQUIRED_OF
        is_included = of_whom == "everyone" or (of_whom == "staff" and self.is_staff)
        return (is_included or self.requires_second_factor) and not self.is_guest

    @property
    def owes_second_factor(self) -> bool:
        return self.must_have_second_factor and not self.has_second_factor

    def _get_session_auth_hash(self, secret: str | None = None) -> str:
        """As a new password ends the account's sessions, so does any change of second factor."""
        of_password = super()._get_session_auth_hash(secret)  # type: ignore[misc]
        number = self.second_factor_number
        return f"{of_password}/{number}" if number else of_password


class ApiToken(models.Model):
    """A key to the REST API. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    ending = models.CharField(_("ends in"), max_length=4, editable=False)
    read_only = models.BooleanField(_("read-only"), default=False)
    created_at = models.DateTimeField(_("made"), default=timezone.now, editable=False)
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True)
    last_used_at = models.DateTimeField(_("last used"), null=True, editable=False)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class SetupLink(models.Model):
    """The hash of the link that creates the first administrator. There is at most one."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    digest = models.CharField(max_length=64, editable=False)

    def __str__(self) -> str:
        return "first administrator link"
