"""Reads rating cells on a scale, and says why when a column is on another one."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection
from itertools import islice

from django.utils.translation import gettext as _

from apps.core import limits
from apps.worksheets.grid.sheet import Workbook, address
from apps.worksheets.reading import values
from apps.worksheets.reading.columns import AFTER, ROLES, Column
from apps.worksheets.reading.header import SCALE_HINT
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.unsupported import explain_missing_ratings
from apps.worksheets.reading.values import SCALES, Scale
from apps.worksheets.reading.vocabulary import FACTORS, cell_concepts, starts_with

Rating = dict[str, int | str]

_TOLERATED_SHARE = 0.2  # more unreadable cells than this are another scale, not slips
_LEGEND_ROWS = 60
_ONE_MEANS = re.compile(r"(?<![\d.,])1\s*[-–=:(]\s*([^\W\d][^,;)\n]*)")


def guess_scale(layout: Layout, *, trust_header: bool) -> Scale:
    """Numbers, even small ones, are on the ten-point scale. Only a header can say otherwise."""
    columns = layout.having(*FACTORS)
    texts = [text for column in columns for text in column.sample.values()]
    terms = [text for text in texts if values.term(text)]
    # L, M and H alone are three letters, not three of the seven terms.
    if 2 * len(terms) > len(texts) and any(len(text) > 1 for text in terms):
        return SCALES["seven_term"]
    hints = {match.groups() for c in columns if (match := SCALE_HINT.search(c.heading.text))}
    highest = max((n for column in columns for n in column.numbers.values()), default=0)
    is_five = trust_header and hints == {("1", "5")} and highest <= 5
    return SCALES["five_point" if is_five else "ten_point"]


def check_factors(layout: Layout, notes: Notes) -> None:
    blocks = layout.blocks()
    if not any(len(block) == len(FACTORS) for block in blocks.values()):
        explain_missing_ratings(layout, notes)
    if not blocks:
        notes.problem(
            "no_ratings", _("No columns for severity, occurrence and detection were found.")
        )
    if len(blocks) > limits.MEMBERS:
        message = _("A team has at most %(limit)d people.") % {"limit": limits.MEMBERS}
        notes.problem("too_many_members", message)
    sentences = {
        "S": _("There is no severity column, and ranking needs one."),
        "O": _("There is no occurrence column, and ranking needs one."),
        "D": _("There is no detection column, and ranking needs one."),
    }
    for factor in FACTORS:
        if any(factor not in block for block in blocks.values()):
            notes.problem(f"no_{factor}", sentences[factor])


class RatingReader:
    def __init__(
        self, layout: Layout, scale: Scale, reversed_factors: Collection[str], notes: Notes
    ) -> None:
        self.layout, self.scale, self.reversed, self.notes = layout, scale, reversed_factors, notes
        self.blocks = {stage: layout.blocks(stage) for stage in ("", AFTER)}
        self.rpn = {(c.role, c.member): c for c in layout.having("rpn", "rpn" + AFTER)}
        self.readable: Counter[Column] = Counter()
        self.unreadable: dict[Column, dict[int, str]] = defaultdict(dict)
        self.highest = 0
        self.rpn_agrees: Counter[bool] = Counter()
        self.after_is_worse: Counter[bool] = Counter()
        self.last_rated_row = 0
        self.levels: dict[tuple[str, bool], int | str | None] = {}

    def before(
        self, at: int, above: dict[str, Rating], unchanged: Collection[str]
    ) -> dict[str, Rating]:
        """`above` is the row before.

        `unchanged` are the factors whose subject, the effect or the cause, goes on from it.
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
        position = self.scale.levels.index
        if change := sum(position(after[f]) - position(before[f]) for f in before.keys() & after):
            self.after_is_worse[change > 0] += 1

    def _read(self, at: int, block: dict[str, Column]) -> tuple[Rating, list[str]]:
        rating, blank = {}, []
        for factor, column in block.items():
            text = self.layout.sheet.shown(at, column.index)
            key = (text, factor in self.reversed)
            if key not in self.levels:
                self.levels[key] = self.scale.read(text, reverse=key[1])
            if (level := self.levels[key]) is not None:
                rating[factor] = level
                self.readable[column] += 1
                self.last_rated_row = at
                if isinstance(level, int):
                    self.highest = max(self.highest, level)
            elif not text or values.is_ditto(text):
                blank.append(factor)
            else:
                self.unreadable[column][at] = text
        return rating, blank

    def _stated_rpn(self, at: int, member: str, stage: str) -> float | None:
        column = self.rpn.get(("rpn" + stage, member))
        if not column or self.reversed or self.scale.in_words:
            return None
        return values.number(self.layout.sheet.shown(at, column.index))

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
        stated = self._stated_rpn(at, member, "")
        for factor, level in filled.items():
            if (
                shown(at, block[factor].index)  # a ditto mark
                or (stated and stated == math.prod(map(int, (rating | filled).values())))
                or (factor in unchanged and not stated)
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
                % {"factor": ROLES[factor + stage]},
                address(at, self.blocks[stage][member][factor].index),
            )
        stated = self._stated_rpn(at, member, stage)
        if stated is None or len(rating) < len(FACTORS):
            return
        product = math.prod(map(int, rating.values()))
        self.rpn_agrees[stated == product] += 1
        if stated != product:
            self.notes.doubt(
                "rpn_differs",
                _("The file's RPN is %(stated)g, but S × O × D is %(product)s. The ratings count.")
                % {"stated": stated, "product": product},
                address(at, self.rpn["rpn" + stage, member].index),
            )

    def finish(self, *, scale_is_chosen: bool) -> None:
        off_scale = False
        for column, cells in self.unreadable.items():
            wrong = {at: text for at, text in cells.items() if not _is_no_rating(text)}
            tolerated = max(1, _TOLERATED_SHARE * (len(wrong) + self.readable[column]))
            # Words below the last rating are a legend, or signatures.
            inside = [at for at in wrong if at <= self.last_rated_row or values.number(wrong[at])]
            is_other_scale = len(inside) > tolerated or (wrong and not self.readable[column])
            if column.role in FACTORS and is_other_scale:
                if not off_scale:
                    self._refuse(column, wrong)
                off_scale = True
                continue
            for at, text in cells.items():
                if column.role in FACTORS or at in wrong:
                    self.notes.doubt("unreadable", self._why(text), address(at, column.index))
        if self.rpn_agrees[False] > max(2, self.rpn_agrees[True]):
            self.notes.doubt(
                "rpn_mostly_differs",
                _("The file's RPN differs in most rows. Check that the right columns were read."),
            )
        if self.after_is_worse[True] > self.after_is_worse[False] and not self.layout.project:
            self.notes.doubt(
                "after_is_worse",
                _(
                    "Most ratings after the action are worse than those before it. Check that "
                    "the two blocks are not swapped."
                ),
            )
        if not off_scale:
            self._doubt_the_scale(scale_is_chosen)

    def _why(self, text: str) -> str:
        if text == "#FORMULA!":
            return _(
                "A formula saved without its value. Open the file in a spreadsheet program and "
                "save it again."
            )
        return _("“%(text)s” is not a rating from %(low)s to %(high)s, so it was left empty.") % {
            "text": excerpt(text),
            "low": self.scale.levels[0],
            "high": self.scale.levels[-1],
        }

    def _refuse(self, column: Column, wrong: dict[int, str]) -> None:
        numbers = {at: n for at, text in wrong.items() if (n := values.number(text)) is not None}
        at = max(numbers, key=numbers.__getitem__) if numbers else min(wrong)
        text = wrong[at]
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
        elif numbers[at] > int(self.scale.levels[-1]):
            cause = _("The ratings run to %(text)s, which is past the scale.")
        else:
            cause = _("The ratings are fractions or percentages, such as %(text)s.")
        scale = _("The scale has only these: %(levels)s.") % {
            "levels": ", ".join(map(str, self.scale.levels))
        }
        message = f"{cause % {'text': excerpt(text)}} {scale}"
        self.notes.problem("off_scale", message, address(at, column.index))

    def _doubt_the_scale(self, scale_is_chosen: bool) -> None:
        columns = self.layout.having(*FACTORS)
        hints = (SCALE_HINT.search(column.heading.text) for column in columns)
        declared = {max(map(int, hint.groups())) for hint in hints if hint} - {10}
        is_low = 0 < self.highest <= 7 and self.readable.total() >= 15
        if self.scale.key == "ten_point" and not scale_is_chosen and (declared or is_low):
            self.notes.doubt(
                "low_ratings",
                _(
                    "No rating is above %(highest)s, yet they were read on the ten-point scale. "
                    "If the worksheet uses a shorter one, its worst hazards will look too mild."
                )
                % {"highest": self.highest},
            )
        for column in columns:
            said = (*column.heading.parts, *column.sample.values())
            if column.role not in self.reversed and any(map(_says_one_is_worst, said)):
                self.notes.problem(
                    "one_is_worst",
                    _("In column %(column)s, 1 seems to be the worst. Reverse “%(factor)s”.")
                    % {"column": column.letter, "factor": ROLES[column.role]},
                )


def _says_one_is_worst(text: str) -> bool:
    return any(starts_with(match[1], "worst") for match in _ONE_MEANS.finditer(text[:300]))


def check_legends(workbook: Workbook, layout: Layout, notes: Notes) -> None:
    """A scale that is described on another sheet, or above the table, may run the other way."""
    for sheet in workbook.sheets:
        for at, row in islice(sheet.rows.items(), _LEGEND_ROWS):
            if sheet is layout.sheet and at >= layout.band[0]:
                break
            for column, text in row.items():
                beside = row.get(column + 1, "") if text == "1" else ""
                if "worst" in cell_concepts(beside) or ("1" in text and _says_one_is_worst(text)):
                    notes.doubt(
                        "legend_reversed",
                        _(
                            "This says that 1 is the worst, but 1 was read as the mildest. If it "
                            "describes these ratings, reverse the factor."
                        ),
                        f"{sheet.name}!{address(at, column)}".removeprefix("!"),
                    )
                    return


def _is_no_rating(text: str) -> bool:
    return values.is_error(text) or values.says_nothing(text) or values.number(text) == 0
