"""What the preview page shows of a reading."""

from itertools import islice
from typing import Any

from apps.library.risk_models.base import WordedModel
from apps.worksheets.reading.choices import MOST_WORDS, Choices
from apps.worksheets.reading.columns import AFTER, RATING_ROLES, Column, role_label, roles_under
from apps.worksheets.reading.notes import Kind, excerpt
from apps.worksheets.reading.questions import has_unexplained_ratings
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.structure.overview import overview
from apps.worksheets.selectors import Preview

_FIRST_ROWS = 5
_MOST_COLUMNS = 400  # each posts two fields, and Django takes 1,000


def present(preview: Preview, choices: Choices) -> dict[str, Any]:
    reading, plan = preview.reading, preview.plan
    columns = [c for c in reading.layout.columns if c.sample or c.heading.text]
    factors, roles = reading.layout.factors, roles_under(reading.model)
    shown = zip(reading.rows[:_FIRST_ROWS], reading.study["failure_modes"], strict=False)
    first = [_row(number, mode, factors) for number, mode in shown]
    if choices.risk_model:
        others = {r for r in RATING_ROLES if r.removesuffix(AFTER) not in reading.scale.levels}
        roles = {role: label for role, label in roles.items() if role not in others}
    # Problems make most other notes about single cells moot.
    notes = [] if reading.works_unrated else reading.notes.of(Kind.DOUBT, Kind.SKIPPED, Kind.INFO)
    return {
        "reading": reading,
        "plan": plan,
        "counts": plan and dict(plan.counts),
        "differences": plan.differences if plan else [],
        "notes": sorted(notes, key=lambda note: (note.kind == Kind.INFO, bool(note.cell))),
        "other_sheets": reading.other_sheets,
        "roles": roles.items(),
        "factor_names": [roles_under(reading.model)[key] for key in factors],
        "words": _words(reading, choices)[:MOST_WORDS],
        "columns": [_column(column, choices, reading.model) for column in columns[:_MOST_COLUMNS]],
        "structure": None if plan or reading.problems else overview(reading.study),
        "first_rows": first,
        "filled": {key for row in first for key, value in row.items() if value},
        "is_plain_list": [problem.code for problem in reading.problems] == ["no_ratings"]
        and not has_unexplained_ratings(reading.layout),
    }


def _words(reading: Reading, choices: Choices) -> list[dict[str, Any]]:
    names = roles_under(reading.model)
    return [
        {
            "key": f"{factor}:{word}",
            "factor": names[factor],
            "word": word,
            "read_as": f"{number:g}" if number else "",
            "chosen": f"{given:g}" if (given := choices.words.get(f"{factor}:{word}")) else "",
        }
        for factor, words in reading.scale.words.items()
        if not reading.scale.in_words
        for word, number in words.items()
    ]


def _column(column: Column, choices: Choices, model: WordedModel) -> dict[str, Any]:
    role, _colon, member = choices.columns.get(column.letter, "").partition(":")
    return {
        "letter": column.letter,
        "header": excerpt(column.heading.text, 80),
        "values": [excerpt(text, 30) for text in islice(column.sample.values(), 3)],
        "label": role_label(column.chosen_as, model),
        "member": column.member,
        "is_rating": column.role in RATING_ROLES,
        "chosen_role": role,
        "chosen_member": member,
    }


def _row(number: int, mode: dict[str, Any], factors: tuple[str, ...]) -> dict[str, Any]:
    ratings = mode.get("ratings", {}).values()
    levels = [", ".join(str(each.get(factor, "–")) for each in ratings) for factor in factors]
    return mode | {"row": number, "levels": levels}
