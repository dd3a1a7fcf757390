from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError
from django.db import OperationalError

from apps.core.errors import Refusal


@contextmanager
def plain_errors() -> Iterator[None]:
    """End a command with one message and a non-zero exit, instead of a traceback."""
    try:
        yield
    except (Refusal, OperationalError) as error:
        raise CommandError(str(error)) from error
    except OSError as error:
        raise CommandError(f"{error.filename}: {error.strerror}") from error
