"""Gives a role to each column that holds no ratings."""

from django.utils.translation import gettext as _

from apps.worksheets.reading.columns import Column
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.vocabulary import FACTORS

# "Responsible for the action" is an owner, and "Effect on the system" an effect.
_PRECEDENCE = (
    *("owner", "exposed", "taken", "due", "status", "controls", "action", "measure"),
    *("cause", "effect", "D", "other", "rpn", "ref", "item", "notes", "S", "O"),
)
_JOINED = ("effect", "cause", "controls", "action", "taken", "exposed", "notes")
_OF_THE_ACTION = ("owner", "due", "status")


def assign_texts(columns: list[Column], notes: Notes) -> None:
    ratings_end = max((c.index for c in columns if c.role in FACTORS), default=-1)
    _assign_name([column for column in columns if not column.role], notes)
    _assign_ref(columns)
    claims: dict[str, list[tuple[bool, Column]]] = {}
    for column in columns:
        if not column.role and (claim := _claim(column, ratings_end)):
            claims.setdefault(claim[0], []).append((claim[1], column))
    actions = claims.get("action") or claims.get("taken") or []
    first_action = min((column.index for _strong, column in actions), default=None)
    for role, found in claims.items():
        if role in _OF_THE_ACTION:
            if first_action is None:
                continue
            found = [(s, c) for s, c in found if c.index > first_action or (s and role != "status")]
        best = [column for strong, column in found if strong or role == "controls"]
        best = best or [column for _strong, column in found[:1]]
        if role not in _JOINED:
            best = sorted(best, key=lambda column: not column.sample)[:1]
        for column in best:
            column.role = role
    for column in columns:
        column.role = column.role or ("extra" if column.sample else "ignore")
    _doubt_rows_by_rater(columns, notes)


def _doubt_rows_by_rater(columns: list[Column], notes: Notes) -> None:
    if not any(column.role == "name" and column.variety < 1 for column in columns):
        return
    for column in columns:
        is_rater = column.role == "extra" and column.meaning.has("rater")
        if is_rater and len(set(column.sample.values())) > 1:
            notes.doubt(
                "rater_rows",
                _(
                    "Column %(column)s seems to name who rated each row. Every row was read as a "
                    "failure mode of its own: to weigh members' votes, give each of them three "
                    "columns on one row."
                )
                % {"column": column.letter},
            )


def _concept(column: Column, *, strong: bool) -> str:
    return next((c for c in _PRECEDENCE if column.meaning.has(c, strong=strong)), "")


def _claim(column: Column, ratings_end: int) -> tuple[str, bool] | None:
    strong = _concept(column, strong=True)
    role = strong or _concept(column, strong=False)
    if role == "taken" and column.index < ratings_end:
        role = "controls"
    elif role == "D":
        role = "" if column.heading.continued else "controls"
    elif role == "measure" or (role == "action" and column.meaning.has("before", "D")):
        role = "controls" if column.index < ratings_end else "action"
    elif role == "action" and column.meaning.has("due") and column.mean_length < 20:
        role = "due"  # "Action date"
    elif role == "action" and column.meaning.has("other", "ref", strong=True):
        role = ""  # "Action no"
    if role in ("", "other", "rpn", "ref", "S", "O") or (column.is_numeric and role != "due"):
        return None
    return role, bool(strong)


def _assign_name(columns: list[Column], notes: Notes) -> None:
    texts = [column for column in columns if not column.is_numeric]

    def merit(column: Column) -> tuple[bool, bool, bool, int]:
        entries = [entry for entry in column.meaning.entries if entry.concept == "name"]
        alone = _concept(column, strong=True) in ("", "item")
        strong = any(entry.strong for entry in entries)
        return (
            bool(column.sample),
            alone,
            strong,
            0 if strong else -min(e.position for e in entries),
        )

    named = [
        column
        for column in texts
        if column.meaning.has("name", strong=True)
        or (column.meaning.has("name") and not _concept(column, strong=True))
    ]
    if not any(column.sample for column in texts):  # papers often list them by number only
        named = [c for c in columns if c.meaning.has("name", strong=True)] or named
    if named:
        max(named, key=merit).role = "name"
        return
    filled = [column for column in texts if column.sample and not column.may_hold_ratings]
    unknown = [c for c in filled if c.heading.text and not c.meaning.names_a_column]
    stand_ins = [c for c in filled if c.meaning.has("cause", "effect", "item")]
    if guesses := unknown or stand_ins or filled:
        guess = max(guesses, key=lambda column: len(set(column.sample.values())))
        guess.role = "name"
        notes.doubt(
            "name_guessed",
            _("No header says “failure mode”, so column %(column)s was read as that.")
            % {"column": guess.letter},
        )


def _assign_ref(columns: list[Column]) -> None:
    name = next((column.index for column in columns if column.role == "name"), 0)
    leftmost = next((c for c in columns if c.heading.text or len(c.sample) > 1), None)

    def is_ref(column: Column) -> bool:
        if column.role or not column.sample or column.mean_length > 50:
            return False
        concepts = {entry.concept for entry in column.meaning.entries}
        if concepts == {"ref"} and not column.meaning.rest:
            return True
        if column.index > name or column.variety < 0.5 or column.meaning.has("other"):
            return False
        if "ref" in concepts:  # "Station no. and name" holds names
            return len(column.meaning.rest) < 3 and column.mean_length < 20
        return column is leftmost and column.is_numeric

    if found := list(filter(is_ref, columns)):
        max(found, key=lambda column: round(column.variety, 1)).role = "ref"
