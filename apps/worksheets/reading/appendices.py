"""A legend or a revision history below the table, whose rows are no hazards."""

import re
from itertools import islice

from apps.worksheets.grid.sheet import Sheet
from apps.worksheets.reading import values
from apps.worksheets.reading.dates import split_date
from apps.worksheets.reading.vocabulary import ALL_FACTORS, cell_concepts, meaning, starts_with


def starts_an_appendix(sheet: Sheet, at: int) -> bool:
    row = sheet.rows[at]
    first, *others = texts = list(islice(row.values(), 4))
    is_apart = at - 1 not in sheet.rows
    if is_apart and any(map(_names_a_factor, texts if len(row) < 4 else [first])):
        is_a_header = any(len(text) < 30 and meaning(text).has("name") for text in row.values())
        return not is_a_header and (not others or any(map(values.looks_like_rating, row.values())))
    concepts = set().union(*map(cell_concepts, texts))
    if "history" in concepts or (is_apart and "revision" in concepts):
        return not any(map(values.plain_number, row.values()))
    return is_apart and not others and ("legend" in concepts or starts_with(first, "history"))


def _names_a_factor(text: str) -> bool:
    said = meaning(text[:40], forgiving=False)
    concepts = {entry.concept for entry in said.entries if entry.strong} - {"filler"}
    return bool(concepts) and concepts.issubset(ALL_FACTORS) and all(map(str.isdecimal, said.rest))


def could_name_a_hazard(text: str) -> bool:
    """Not a number, a date, "Severity 3" or "Rare / Minor"."""
    if values.plain_number(text) is not None or split_date(text, False).date:
        return False
    is_levels = all(values.is_rating_word(part.strip()) for part in re.split("[/,]", text))
    return not (is_levels or _names_a_factor(text))
