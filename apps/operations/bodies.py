"""Both servers store a request's body before the application sees it. This says when they need not.

A body that is not admitted is left out. The application then refuses the request for its size, or
because nobody is signed in.
"""

from dataclasses import dataclass
from functools import cached_property

from django.db import DatabaseError, connection
from django.http import parse_cookie

from apps.core import limits, uploads

# After the refusal, so much is read and dropped: a client that is still sending would not hear it.
MOST_BYTES_DROPPED = 2 * limits.STUDY_BYTES


@dataclass
class Allowance:
    """For one request, by its path and two of its headers."""

    path: str
    cookie: str = ""
    authorization: str = ""

    def admits(self, size: int) -> bool:
        if uploads.fits_every_route(size):
            return True
        return size <= self._largest and (size <= limits.REQUEST_BYTES or self._is_from_account)

    @cached_property
    def _largest(self) -> int:
        return uploads.largest_request(self.path)

    @cached_property
    def _is_from_account(self) -> bool:
        """It only reads, since waitress asks in the thread that attends to every connection."""
        from apps.accounts.services import belongs_to_account  # needs the apps to be loaded

        try:
            return belongs_to_account(parse_cookie(self.cookie), self.authorization)
        except DatabaseError:
            return False
        finally:
            connection.close()  # this thread serves no request, so nothing else would
