from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError
from django.db import OperationalError
from django.utils.translation import gettext as _

from apps.core import disk
from apps.core.errors import Refusal


@contextmanager
def plain_errors() -> Iterator[None]:
    """End a command with one message and a non-zero exit, instead of a traceback."""
    try:
        yield
    except (Refusal, OperationalError) as error:
        cause = f"{_(disk.FULL)} ({error})" if disk.is_cause_of(error) else str(error)
        raise CommandError(cause) from error
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        reason = error.strerror or str(error)
        cause = f"{_(disk.FULL)} ({reason})" if disk.is_cause_of(error) else reason
        raise CommandError(f"{place}{cause}") from error
