from apps.rating.selectors.progress import (
    MemberProgress,
    Progress,
    Waiting,
    get_progress,
    list_rounds,
    waiting_for,
)
from apps.rating.selectors.revealed import (
    Ballot,
    revealed_action_ratings,
    revealed_after_ratings,
    revealed_ratings,
)

__all__ = [
    "Ballot",
    "MemberProgress",
    "Progress",
    "Waiting",
    "get_progress",
    "list_rounds",
    "revealed_action_ratings",
    "revealed_after_ratings",
    "revealed_ratings",
    "waiting_for",
]
