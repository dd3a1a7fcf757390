from apps.actions.models.acceptances import Acceptance
from apps.actions.models.actions import MAX_CHECK_PERIOD_DAYS, Action, ActionPhoto
from apps.actions.models.ratings import ActionRating, AfterRating, EarlierAfterRating

__all__ = [
    "MAX_CHECK_PERIOD_DAYS",
    "Acceptance",
    "Action",
    "ActionPhoto",
    "ActionRating",
    "AfterRating",
    "EarlierAfterRating",
]
