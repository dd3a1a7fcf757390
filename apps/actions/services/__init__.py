"""Following up. Apart from deleting an action, all of it goes on after approval."""

from apps.actions.services.acceptances import accept_risk, withdraw_acceptance
from apps.actions.services.actions import add_action, delete_action, record_check, update_action
from apps.actions.services.covering import cover, take_off
from apps.actions.services.duplicating import duplicate_failure_mode, duplicate_item
from apps.actions.services.evidence import (
    add_document,
    add_evidence,
    remove_document,
    remove_evidence,
)
from apps.actions.services.progress import report_progress
from apps.actions.services.rerating import open_rerating, reveal_rerating

__all__ = [
    "accept_risk",
    "add_action",
    "add_document",
    "add_evidence",
    "cover",
    "delete_action",
    "duplicate_failure_mode",
    "duplicate_item",
    "open_rerating",
    "record_check",
    "remove_document",
    "remove_evidence",
    "report_progress",
    "reveal_rerating",
    "take_off",
    "update_action",
    "withdraw_acceptance",
]
