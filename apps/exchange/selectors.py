from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

from apps.exchange.writing import Json, write_whole_study
from apps.projects.access import Actor, Right, access_to


@contextmanager
def consistent_reads() -> Iterator[None]:
    """Every query inside sees the database as the first one did, and holds up no writer."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        # atomic() would begin IMMEDIATE, which takes the one write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def export_study(user: Actor, project_id: int) -> Json:
    """The whole project. It ties ratings to names, so only a facilitator gets it."""
    with consistent_reads():
        access = access_to(user, project_id)
        access.require_revealed()
        access.require(Right.FACILITATE)
        return write_whole_study(access.project)
