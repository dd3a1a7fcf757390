"""Gives a role to each column that holds no ratings."""

from django.utils.translation import gettext as _

from apps.worksheets.reading.columns import AFTER, RATING_ROLES, Column
from apps.worksheets.reading.hazard_columns import (
    assign_hazard_texts,
    assign_own_source,
    role_named_by,
)
from apps.worksheets.reading.ladders import is_band_word
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.values import status_of
from apps.worksheets.reading.vocabulary import ALL_FACTORS, SUBJECTS, cell_concepts, meaning

# Text under the name of a factor that rates the controls is the control itself.
_OF_CONTROLS = tuple(key for key in ALL_FACTORS if SUBJECTS[key] == "controls")
_OTHER_FACTORS = tuple(key for key in ALL_FACTORS if key not in _OF_CONTROLS)
_NO_TEXT = ("other", "priority", "response", "rpn", "ref")
# "Responsible for the action" is an owner, and "Effect on the system" an effect.
_PRECEDENCE = (
    *("owner", "exposed", "taken", "due", "status", "controls", "action", "measure"),
    *("cause", "effect", *_OF_CONTROLS, *_NO_TEXT, "item", "notes", *_OTHER_FACTORS),
)
_JOINED = ("effect", "cause", "controls", "action", "taken", "exposed", "notes")
_OF_THE_ACTION = ("owner", "due", "status")


def assign_texts(columns: list[Column], notes: Notes) -> None:
    ratings_end = max((c.index for c in columns if c.role in ALL_FACTORS), default=-1)
    if ratings_end < 0:  # ratings that are not understood still part the controls from the action
        unclear = [c.index for c in columns if c.is_worded and not c.meaning.has("item")]
        ratings_end = max(unclear[:2], default=-1)
    assign_own_source(columns)
    _assign_name([column for column in columns if not column.role], notes)
    _assign_ref(columns)
    claims: dict[str, list[tuple[bool, Column]]] = {}
    for column in columns:
        if not column.role and (claim := _claim(column, ratings_end)):
            claims.setdefault(claim[0], []).append((claim[1], column))
    _find_the_action_among_controls(columns, claims, ratings_end)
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
    assign_hazard_texts(columns, ratings_end)
    for column in columns:
        column.role = column.role or ("extra" if column.sample else "ignore")


def _find_the_action_among_controls(
    columns: list[Column], claims: dict[str, list[tuple[bool, Column]]], ratings_end: int
) -> None:
    """Measures with an owner beside them are the action, and so is what leads to new ratings."""
    if "action" in claims or "taken" in claims:
        return
    after = [c.index for c in columns if c.role in RATING_ROLES and c.role.endswith(AFTER)]
    owners = {column.index for strong, column in claims.get("owner", ()) if strong}
    for claim in list(claims.get("controls", ())):
        column = claim[1]
        has_owner = column.index + 1 in owners and not column.meaning.has("controls")
        leads_on = ratings_end < column.index < min(after, default=0)
        if (has_owner or leads_on) and not column.says("before"):
            claims["controls"].remove(claim)
            claims.setdefault("action", []).append(claim)


def _concept(column: Column, *, strong: bool) -> str:
    return next((c for c in _PRECEDENCE if column.meaning.has(c, strong=strong)), "")


def _claim(column: Column, ratings_end: int) -> tuple[str, bool] | None:
    strong = _concept(column, strong=True)
    role = strong or _concept(column, strong=False)
    is_planned = column.index > ratings_end >= 0 and any(
        meaning(group).has("action", "measure", strong=True) for group in column.heading.groups
    )
    if _holds_only_classes(column) or (is_planned and role in ("cause", "effect")):
        return None
    if is_planned and not strong and column.meaning.has("name"):
        return "action", False  # "Description", under "Prevention"
    if role == "status" and column.meaning.has("action") and _holds_prose(column):
        role = "action"  # "Action / Status"
    elif role in ("controls", "measure") and column.meaning.has("proposed", "before"):
        role = "controls" if column.meaning.has("before") else "action"
    elif role == "taken" and column.index < ratings_end:
        role = "controls"
    elif role in _OF_CONTROLS:
        role = "" if column.heading.continued else "controls"
    elif role == "measure" or (role == "action" and column.meaning.has("before", *_OF_CONTROLS)):
        role = "controls" if column.index < ratings_end else "action"
    elif role == "action" and column.meaning.has("due") and column.mean_length < 20:
        role = "due"  # "Action date"
    elif role == "action" and column.meaning.has("other", "priority", "ref", strong=True):
        role = ""  # "Action no"
    if role in ("", *_NO_TEXT, *_OTHER_FACTORS):
        return None
    return None if column.is_numeric and role not in ("due", "status") else (role, bool(strong))


def _holds_only_classes(column: Column) -> bool:
    """Yes and no under "Further action?", or high and low under "Risk"."""
    texts = set(column.sample.values())
    if not texts or column.meaning.has("status", "item"):
        return False
    if all("answer" in cell_concepts(text) for text in texts):
        return True
    return not _concept(column, strong=True) and all(map(is_band_word, texts))


def _holds_prose(column: Column) -> bool:
    texts = column.sample.values()
    is_joined = any(mark in column.heading.text for mark in "/&+,")
    return is_joined and 2 * sum(not status_of(text) for text in texts) > len(texts)


def _assign_name(columns: list[Column], notes: Notes) -> None:
    texts = [column for column in columns if not column.is_numeric]

    def merit(column: Column) -> tuple[bool, bool, bool, bool, int, bool]:
        entries = [entry for entry in column.meaning.entries if entry.concept == "name"]
        alone = _concept(column, strong=True) in ("", "item")
        strong = any(entry.strong for entry in entries)
        return (
            bool(column.sample),
            not column.is_worded,
            alone,
            strong,
            0 if strong else -min(e.position for e in entries),
            role_named_by(column) is None,  # "Hazard" before "Hazard source"
        )

    named = [
        column
        for column in texts
        if column.meaning.has("name", strong=True)
        or (
            column.meaning.has("name")
            and not _concept(column, strong=True)
            and not column.meaning.has("rater", strong=True)
        )
    ]
    if not any(column.sample for column in texts):  # papers often list them by number only
        named = [c for c in columns if c.meaning.has("name", strong=True)] or named
    if named:
        max(named, key=merit).role = "name"
        return
    filled = [column for column in texts if column.sample and not column.may_hold_ratings]
    unknown = [c for c in filled if c.heading.text and not c.meaning.names_a_column]
    stand_ins = [c for c in filled if c.meaning.has("cause", "effect", "item")]
    others = [column for column in filled if not column.meaning.has("action", strong=True)]
    if guesses := unknown or stand_ins or others or filled:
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
        if column.index > name or column.variety < 0.5 or column.meaning.has("other", "response"):
            return False
        if "ref" in concepts:  # "Station no. and name" holds names
            return len(column.meaning.rest) < 3 and column.mean_length < 20
        return column is leftmost and column.is_numeric

    if found := list(filter(is_ref, columns)):
        max(found, key=lambda column: round(column.variety, 1)).role = "ref"
