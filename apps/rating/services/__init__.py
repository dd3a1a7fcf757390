from apps.rating.services.missed import keep_late_answer
from apps.rating.services.saving import save_action_ratings, save_after_rating, save_ratings
from apps.rating.services.stages import open_round, reveal, start_rating

__all__ = [
    "keep_late_answer",
    "open_round",
    "reveal",
    "save_action_ratings",
    "save_after_rating",
    "save_ratings",
    "start_rating",
]
