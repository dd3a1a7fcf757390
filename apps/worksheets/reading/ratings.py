"""Reads rating cells on a scale, and says why when a column is on another one."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection

from django.utils.translation import gettext as _

from apps.worksheets.grid.sheet import address
from apps.worksheets.reading import values
from apps.worksheets.reading.columns import AFTER, Column, is_about, roles_under
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.levels import unknown_words
from apps.worksheets.reading.notes import excerpt
from apps.worksheets.reading.scales import Level, Scale
from apps.worksheets.reading.vocabulary import SUBJECTS

Rating = dict[str, Level]

_TOLERATED_SHARE = 0.2  # more unreadable cells than this are another scale, not slips
_WORDS_NAMED = 10


class RatingReader:
    def __init__(self, layout: Layout, scale: Scale, reversed_factors: Collection[str]) -> None:
        self.layout, self.scale, self.reversed = layout, scale, reversed_factors
        self.notes, self.names = layout.notes, roles_under(scale.model)
        self.blocks = {stage: layout.blocks(stage) for stage in ("", AFTER)}
        self.scores: dict[tuple[str, str], list[Column]] = defaultdict(list)
        for column in layout.having("rpn", "rpn" + AFTER):
            self.scores[column.role.removeprefix("rpn"), column.member].append(column)
        self.readable: Counter[Column] = Counter()
        self.unreadable: dict[Column, dict[int, str]] = defaultdict(dict)
        self.rpn_agrees: Counter[bool] = Counter()
        self.after_is_worse: Counter[bool] = Counter()
        self.last_rated_row = 0
        self.levels: dict[tuple[str, str], Level | None] = {}

    def before(
        self, at: int, above: dict[str, Rating], unchanged: Collection[str]
    ) -> dict[str, Rating]:
        """`above` is the row before.

        `unchanged` are the texts, such as the effect or the cause, that go on from it.
        """
        ratings = {}
        for member, block in self.blocks[""].items():
            rating, blank = self._read(at, block)
            if rating and blank and member in above:
                self._fill_from_above(at, member, rating, blank, above[member], unchanged)
            if rating:
                ratings[member] = rating
                self._check(at, member, "", rating, blank)
        return ratings

    def after(self, at: int, before: dict[str, Rating]) -> dict[str, Rating]:
        ratings = {}
        for member, block in self.blocks[AFTER].items():
            rating, blank = self._read(at, block)
            if rating:
                ratings[member] = rating
                self._check(at, member, AFTER, rating, blank)
                self._compare(before.get(member, {}), rating)
        return ratings

    def _compare(self, before: Rating, after: Rating) -> None:
        levels, both = self.scale.levels, before.keys() & after
        if change := sum(levels[f].index(after[f]) - levels[f].index(before[f]) for f in both):
            self.after_is_worse[change > 0] += 1

    def _read(self, at: int, block: dict[str, Column]) -> tuple[Rating, list[str]]:
        rating, blank = {}, []
        for factor, column in block.items():
            text = self.layout.sheet.shown(at, column.index)
            key = (factor, text)
            if key not in self.levels:
                self.levels[key] = self.scale.read(factor, text, reverse=factor in self.reversed)
            if (level := self.levels[key]) is not None:
                rating[factor] = level
                self.readable[column] += 1
                self.last_rated_row = at
            elif not text or values.is_ditto(text):
                blank.append(factor)
            else:
                self.unreadable[column][at] = text
        return rating, blank

    def _stated_score(self, at: int, member: str, stage: str) -> tuple[float, Column] | None:
        """Where each band has a column, the others hold nothing or 0."""
        if self.reversed or self.scale.in_words:
            return None
        shown = self.layout.sheet.shown
        found = [
            (number, column)
            for column in self.scores.get((stage, member), ())
            if (number := values.number(shown(at, column.index))) is not None
        ]
        return max(found, key=lambda each: each[0], default=None)

    def _fill_from_above(
        self,
        at: int,
        member: str,
        rating: Rating,
        blank: list[str],
        above: Rating,
        unchanged: Collection[str],
    ) -> None:
        """A blank is the rating above if the RPN says so, or if it would rate the same thing."""
        block, shown = self.blocks[""][member], self.layout.sheet.shown
        filled = {factor: above[factor] for factor in blank if factor in above}
        stated, _column = self._stated_score(at, member, "") or (0, None)
        for factor, level in filled.items():
            if (
                shown(at, block[factor].index)  # a ditto mark
                or (stated and is_about(stated, _product(rating | filled)))
                or (SUBJECTS[factor] in unchanged and not stated)
            ):
                rating[factor] = level
                blank.remove(factor)
                self.notes.doubt(
                    "as_above",
                    _("Blank, so the rating above (%(rating)s) was used.") % {"rating": level},
                    address(at, block[factor].index),
                )

    def _check(self, at: int, member: str, stage: str, rating: Rating, blank: list[str]) -> None:
        for factor in blank:
            self.notes.doubt(
                "incomplete",
                _("“%(factor)s” is blank, so this row's other ratings do not count yet.")
                % {"factor": self.names[factor + stage]},
                address(at, self.blocks[stage][member][factor].index),
            )
        found = self._stated_score(at, member, stage)
        if found is None or len(rating) < len(self.scale.levels):
            return
        stated, column = found
        agrees = is_about(stated, _product(rating))
        self.rpn_agrees[agrees] += 1
        if not agrees:
            message = (
                _(
                    "The file's score is %(stated)g, but %(factors)s is %(product)g. "
                    "The ratings count."
                )
                if self.scale.model.rules.has_own_levels
                else _(
                    "The file's RPN is %(stated)g, but %(factors)s is %(product)g. "
                    "The ratings count."
                )
            )
            figures = {"stated": stated, "factors": self.scale.formula, "product": _product(rating)}
            self.notes.doubt("rpn_differs", message % figures, address(at, column.index))

    def finish(self) -> None:
        off_scale = False
        for column, cells in self.unreadable.items():
            wrong = {at: text for at, text in cells.items() if not _is_no_rating(text)}
            tolerated = max(1, _TOLERATED_SHARE * (len(wrong) + self.readable[column]))
            # Words below the last rating are a legend, or signatures.
            inside = [at for at in wrong if at <= self.last_rated_row or values.number(wrong[at])]
            is_other_scale = len(inside) > tolerated or (wrong and not self.readable[column])
            if column.role in self.scale.levels and is_other_scale:
                if not off_scale or self.scale.model.rules.has_own_levels:
                    self._refuse(column, wrong)
                off_scale = True
                continue
            for at, text in cells.items():
                if column.role in self.scale.levels or at in wrong:
                    self.notes.doubt(
                        "unreadable", self._why(column, text), address(at, column.index)
                    )
        if self.rpn_agrees[False] > max(2, self.rpn_agrees[True]):
            self.notes.doubt(
                "rpn_mostly_differs",
                _("The file's score differs in most rows. Check that the right columns were read."),
            )
        if self.after_is_worse[True] > self.after_is_worse[False] and not self.layout.project:
            self.notes.doubt(
                "after_is_worse",
                _(
                    "Most ratings after the action are worse than those before it. Check that "
                    "the two blocks are not swapped."
                ),
            )

    def _why(self, column: Column, text: str) -> str:
        levels = self.scale.levels[column.role.removesuffix(AFTER)]
        if text == "#FORMULA!":
            return _(
                "A formula saved without its value. Open the file in a spreadsheet program and "
                "save it again."
            )
        return _("“%(text)s” is not a rating from %(low)s to %(high)s, so it was left empty.") % {
            "text": excerpt(text),
            "low": levels[0],
            "high": levels[-1],
        }

    def _refuse(self, column: Column, wrong: dict[int, str]) -> None:
        numbers = {at: n for at, text in wrong.items() if (n := values.number(text)) is not None}
        at = max(numbers, key=numbers.__getitem__) if numbers else min(wrong)
        text, levels = wrong[at], self.scale.levels[column.role]
        if values.is_percentage(text):
            cause = _("The ratings are percentages, such as %(text)s.")
        elif values.is_letter(text):
            cause = _("The ratings are letters, such as “%(text)s”.")
        elif values.is_several(text):
            cause = _("Cells hold more than one rating, such as “%(text)s”.")
        elif not numbers:
            cause = _("The ratings are words, such as “%(text)s”.")
        elif self.scale.in_words:
            cause = _("The ratings are numbers, such as %(text)s.")
        elif numbers[at] > 20:
            cause = _("The ratings run to %(text)s, like percentages, which is past the scale.")
        elif numbers[at] > float(levels[-1]):
            cause = _("The ratings run to %(text)s, which is past the scale.")
        else:
            cause = _("The ratings are fractions or percentages, such as %(text)s.")
        scale = _("The scale has only these: %(levels)s.") % {"levels": ", ".join(map(str, levels))}
        message = f"{cause % {'text': excerpt(text)}} {scale}"
        if words := unknown_words(wrong.values())[:_WORDS_NAMED]:
            ask = _("Say which number each of these stands for: %(words)s.")
            message += " " + ask % {"words": ", ".join(excerpt(word, 40) for word in words)}
        self.notes.problem("off_scale", message, address(at, column.index))


def _product(rating: Rating) -> float:
    return round(math.prod(map(float, rating.values())), 9)


def _is_no_rating(text: str) -> bool:
    return values.is_error(text) or values.says_nothing(text) or values.number(text) == 0
