from apps.rating.selectors.missed import Missed, missed_answers
from apps.rating.selectors.own import OwnAnswer, own_action_ratings, own_after_rating, own_ratings
from apps.rating.selectors.progress import (
    MemberProgress,
    Progress,
    Waiting,
    get_progress,
    list_rounds,
    progress_of,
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
    "Missed",
    "OwnAnswer",
    "Progress",
    "Waiting",
    "get_progress",
    "list_rounds",
    "missed_answers",
    "own_action_ratings",
    "own_after_rating",
    "own_ratings",
    "progress_of",
    "revealed_action_ratings",
    "revealed_after_ratings",
    "revealed_ratings",
    "waiting_for",
]
