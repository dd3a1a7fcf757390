"""From the levels that a file writes (7, "MH") to positions on the scale."""

from typing import Any

from apps.exchange.studyfile.schema import Levels
from apps.library.definitions import WordedScale


class Positions:
    def __init__(self, scale: WordedScale) -> None:
        # 7.0 finds 7, as the two are one key to a dict.
        self._of: dict[Any, int | None] = {None: None}
        for level in scale.levels:
            self._of[level.key] = self._of[level.rating] = level.position
            for spelling in (level.key.lower(), level.key.upper(), level.key.title()):
                self._of.setdefault(spelling, level.position)

    def __contains__(self, level: Any) -> bool:
        return not isinstance(level, bool | list | dict) and level in self._of

    def __call__(self, rating: Levels) -> tuple[int | None, int | None, int | None]:
        return self._of[rating.O], self._of[rating.S], self._of[rating.D]
