"""Says how the levels were taken, and where the sheet may mean them otherwise."""

import re
from collections.abc import Mapping
from itertools import islice

from django.utils.translation import gettext as _

from apps.scoring.inputs import Settings
from apps.worksheets.grid.sheet import Workbook, address
from apps.worksheets.reading import values
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.columns import roles_under
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.levels import Usage, chosen_words
from apps.worksheets.reading.scales import Scale, counts_from_one, matrix_size
from apps.worksheets.reading.vocabulary import cell_concepts, squash, starts_with

_LEGEND_ROWS = 60
_ONE_MEANS = re.compile(r"(?<![\d.,])1\s*[-–=:(]\s*([^\W\d][^,;)\n]*)")


def doubt_the_scale(
    layout: Layout, scale: Scale, usage: Mapping[str, Usage], choices: Choices, *, is_given: bool
) -> None:
    _note_the_words(layout, scale, choices)
    if not scale.model.rules.has_own_levels:
        if not is_given:
            _doubt_low_ratings(layout, scale, usage)
    elif not layout.project:
        _note_the_levels(layout, scale, usage, is_given=is_given)
    for column in layout.having(*layout.factors):
        said = (*column.heading.parts, *column.sample.values())
        if column.role not in choices.reversed_factors and any(map(_says_one_is_worst, said)):
            layout.notes.problem(
                "one_is_worst",
                _("In column %(column)s, 1 seems to be the worst. Reverse “%(factor)s”.")
                % {"column": column.letter, "factor": roles_under(scale.model)[column.role]},
            )


def _note_the_words(layout: Layout, scale: Scale, choices: Choices) -> None:
    for factor, words in scale.words.items():
        known = sorted((number, word) for word, number in words.items() if number)
        chosen = chosen_words(choices.words, factor, scale.levels)
        if any(squash(word) not in chosen for _number, word in known):
            reading = ", ".join(f"{word} = {number:g}" for number, word in known)
            layout.notes.doubt(
                "words",
                _("The words for “%(factor)s” were read as: %(reading)s.")
                % {"factor": roles_under(scale.model)[factor], "reading": reading},
            )


def _doubt_low_ratings(layout: Layout, scale: Scale, usage: Mapping[str, Usage]) -> None:
    numbers = [n for each in usage.values() for n in each.numbers.elements() if n <= 10]
    highest = int(max(numbers, default=0))
    is_declared = any(each.declared_top not in (0, 10) for each in usage.values())
    # Three factors of ten levels seldom stay this low by chance.
    is_low = len(numbers) >= (9 if highest <= 5 else 15) and highest <= 7
    if scale.key == "ten_point" and highest and (is_declared or is_low):
        layout.notes.doubt(
            "low_ratings",
            _(
                "The ratings run only from 1 to %(highest)s, yet they were read on the ten-point "
                "scale. If the worksheet uses a shorter one, its worst hazards will look too mild."
            )
            % {"highest": highest},
        )


def _note_the_levels(
    layout: Layout, scale: Scale, usage: Mapping[str, Usage], *, is_given: bool
) -> None:
    usual = Settings(risk_model=scale.model.key).model.factors
    own = scale.study_keys.get("model", {}).get("levels", {})
    for factor, standard in zip(scale.model.factors, usual, strict=True):
        if factor.key in own:
            levels = ", ".join(level.label for level in factor.levels)
            is_stated = is_given or usage[factor.key].declared_top or factor.key in scale.words
            (layout.notes.info if is_stated else layout.notes.doubt)(
                "own_levels",
                _("“%(factor)s” takes the worksheet's own levels: %(levels)s.")
                % {"factor": factor.name, "levels": levels},
            )
            _doubt_a_lone_top(usage[factor.key], standard.levels[-1].value)
    numbers = [number for each in usage.values() for number in each.numbers]
    top = min(factor.levels[-1].value for factor in scale.model.factors)
    is_stated = is_given or any(each.declared_top for each in usage.values())
    is_guessed = counts_from_one(scale.model.key) and not (is_stated or own or matrix_size(layout))
    if is_guessed and numbers and max(numbers) < top:
        layout.notes.doubt(
            "low_ratings",
            _(
                "No rating is above %(highest)g, yet the levels run to %(top)g. If the worksheet "
                "has fewer, its worst hazards will look too mild."
            )
            % {"highest": max(numbers), "top": top},
        )


def _doubt_a_lone_top(usage: Usage, usual_top: float) -> None:
    above = [text for text in usage.texts.elements() if (values.number(text) or 0) > usual_top]
    if len(above) == 1 and not usage.declared_top:
        layout, cell = usage.cells[above[0]]
        message = _("Only this rating is above %(top)g. If it is a slip, correct it in the file.")
        layout.notes.doubt("lone_level", message % {"top": usual_top}, cell)


def _says_one_is_worst(text: str) -> bool:
    return any(starts_with(match[1], "worst") for match in _ONE_MEANS.finditer(text[:300]))


def check_legends(workbook: Workbook, layout: Layout) -> None:
    """A scale that is described on another sheet, or above the table, may run the other way."""
    for sheet in workbook.sheets:
        for at, row in islice(sheet.rows.items(), _LEGEND_ROWS):
            if sheet.name == layout.sheet.name and at >= layout.band[0]:
                break
            for column, text in row.items():
                beside = row.get(column + 1, "") if text == "1" else ""
                if "worst" in cell_concepts(beside) or ("1" in text and _says_one_is_worst(text)):
                    layout.notes.doubt(
                        "legend_reversed",
                        _(
                            "This says that 1 is the worst, but 1 was read as the mildest. If it "
                            "describes these ratings, reverse the factor."
                        ),
                        f"{sheet.name}!{address(at, column)}".removeprefix("!"),
                    )
                    return
