"""What a service raises when it refuses. Pages, the API and commands each word it their own way."""

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise


def _encodable(text: str) -> str:
    """A refusal may quote its input, and JSON can hold half of a character."""
    return text.encode(errors="replace").decode()


class Refusal(Exception):
    """`place` names the field, cell or path at fault; `code` is for programs."""

    status = 400
    code = "invalid"
    title: StrOrPromise = _("That could not be done")
    default_message: StrOrPromise = _("The input is not valid.")

    def __init__(
        self, message: StrOrPromise | None = None, *, place: str = "", code: str | None = None
    ) -> None:
        self.message = _encodable(str(message or self.default_message))
        self.place = place = _encodable(place)
        self.code = code or self.code
        super().__init__(f"{place}: {self.message}" if place else self.message)


class Invalid(Refusal):
    @classmethod
    def from_validation(cls, error: ValidationError) -> "Invalid":
        if not hasattr(error, "error_dict"):
            return cls(" ".join(error.messages))
        field, messages = next(iter(error.message_dict.items()))
        return cls(" ".join(messages), place="" if field == NON_FIELD_ERRORS else field)


class TooLarge(Invalid):
    status = 413
    code = "too_large"
    title = _("That is too large")


class Forbidden(Refusal):
    status = 403
    code = "forbidden"
    title = _("You cannot do that")
    default_message = _("Your role in this project does not allow that.")


class NotFound(Refusal):
    status = 404
    code = "not_found"
    title = _("Nothing here")
    default_message = _("This does not exist, or you have no access to it.")


class Conflict(Refusal):
    """The request is sound, but not in the project's present state."""

    status = 409
    code = "conflict"
    title = _("Not right now")
    default_message = _("Someone else changed this first. Reload and try again.")


class Blind(Conflict):
    code = "blind"
    title = _("Rating is under way")
    default_message = _(
        "Everyone is rating alone. Ratings and results stay hidden until the facilitator "
        "reveals them."
    )
