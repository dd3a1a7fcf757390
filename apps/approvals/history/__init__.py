"""Who changed what. Pages, the API and the admin panel all read history through here."""

from apps.approvals.history.selectors import TOPICS, list_changes, readable_changes
from apps.approvals.history.wording import Difference, Entry, describe

__all__ = ["TOPICS", "Difference", "Entry", "describe", "list_changes", "readable_changes"]
