from dataclasses import dataclass

from apps.actions.models import Action
from apps.results.schema import ActionResult


@dataclass(frozen=True)
class ScoredAction:
    action: Action
    scores: ActionResult | None

    @property
    def is_rated_again(self) -> bool:
        return self._has_score_after and self.action.is_finished

    @property
    def is_forecast(self) -> bool:
        """Worksheets often rate an action before it is done. That lowers no risk yet."""
        return self.action.status in Action.UNFINISHED and self._has_score_after

    @property
    def _has_score_after(self) -> bool:
        return self.scores is not None and self.scores["priority_after"] != "unrated"

    @property
    def is_superseded(self) -> bool:
        return self.scores is not None and self.scores.get("superseded", False)

    @property
    def is_under_way(self) -> bool:
        """It may yet change the standing. One that a later round has already seen cannot."""
        is_awaited = self.action.awaits_rating and not self.is_superseded
        return self.action.status in Action.UNFINISHED or is_awaited
