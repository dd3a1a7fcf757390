"""Which Fine-Kinney severity a sheet means by one death. Mostly 40 in Turkish, and else 15."""

from collections import Counter

from django.utils.translation import gettext as _

from apps.library.risk_models.products import FATAL_SEVERITIES
from apps.worksheets.grid.sheet import Workbook
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.vocabulary import header_languages, tokens

_USUAL, _TURKISH = FATAL_SEVERITIES
_DEATH = ("olum", "oldurucu")  # as folded, with any ending
_NOT_DEATH = "olumsuz"  # "adverse"


def fatal_severity(workbook: Workbook, layout: Layout) -> int:
    """A sheet whose own rows put death at 15 keeps that, or its 15s would read as milder."""
    if header_languages([column.heading.text for column in layout.columns]) != {"tr"}:
        return _USUAL
    beside_death: Counter[str] = Counter()
    levels = {str(level) for level in FATAL_SEVERITIES}
    for row in (row for sheet in workbook.sheets for row in sheet.rows.values()):
        given = levels & {text.partition(" ")[0].rstrip(":=-") for text in row.values()}
        if given and any(map(_names_death, row.values())):
            beside_death.update(given)
    if beside_death[str(_USUAL)] >= max(beside_death[str(_TURKISH)], 1):
        return _USUAL
    message = _(
        "One death is worded as severity 40, as in most Turkish tables. You can change that in "
        "the project's settings."
    )
    layout.notes.info("fatal_severity", message)
    return _TURKISH


def _names_death(text: str) -> bool:
    return any(word.startswith(_DEATH) and not word.startswith(_NOT_DEATH) for word in tokens(text))
