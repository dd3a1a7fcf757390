"""A table with one row for each rater: the rows of a failure mode become one."""

from collections import Counter
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.text import fold
from apps.worksheets.grid.cells import one_line
from apps.worksheets.grid.sheet import Sheet, address
from apps.worksheets.reading.columns import Column
from apps.worksheets.reading.notes import Notes, excerpt

FailureMode = dict[str, Any]

_IDENTITY = ("item", "name", "cause")


def assign_rater(sheet: Sheet, body: list[int], columns: list[Column], notes: Notes) -> None:
    """Only where most failure modes come again under other names. An assessor's name does not."""
    raters = [c for c in columns if c.role == "extra" and c.meaning.has("rater") and c.sample]
    subjects = [column.index for column in columns if column.role in _IDENTITY]
    for column in sorted(raters, key=lambda each: not each.meaning.has("rater", strong=True)):
        votes, subject, rater = [], [""] * len(subjects), ""
        for at in body:
            subject = [
                _key(sheet.shown(at, c)) or old for c, old in zip(subjects, subject, strict=True)
            ]
            rater = sheet.shown(at, column.index) or rater
            votes.append((tuple(subject), _key(rater)))
        voters = Counter(key for key, _rater in set(votes))
        shared = sum(voters[key] > 1 for key, _rater in votes)
        if subjects and 2 * shared >= len(votes):
            column.role = "rater"
            return
        if shared and column.meaning.has("rater", strong=True):
            message = _(
                "Column %(column)s seems to name who rated each row, yet every row was read as a "
                "failure mode of its own. To join them, give the column that role."
            )
            notes.doubt("rater_rows", message % {"column": column.letter})


def _key(text: str) -> str:
    return fold(" ".join(text.split()))


def join_raters(
    sheet: Sheet, column: Column, modes: list[FailureMode], rows: list[int], notes: Notes
) -> tuple[list[FailureMode], list[int]]:
    joined: dict[tuple[str, ...], FailureMode] = {}
    firsts, names = [], dict[str, str]()
    rater = ""
    for at, mode in zip(rows, modes, strict=True):
        typed = one_line(sheet.shown(at, column.index))[: limits.NAME_LENGTH]
        rater = names.setdefault(_key(typed), typed) if typed else rater
        if not typed and rater and mode["ratings"]:
            message = _("Blank, so this row counts as the one above does: for “%(name)s”.")
            notes.doubt("rater_above", message % {"name": rater}, address(at, column.index))
        for subject in (mode, *mode["actions"]):
            for key in ("ratings", "ratings_after"):
                if given := subject.get(key):
                    subject[key] = {member or rater: rating for member, rating in given.items()}
        first = joined.setdefault(tuple(_key(mode[key]) for key in _IDENTITY), mode)
        if first is mode:
            firsts.append(at)
            continue
        if first["ratings"].keys() & mode["ratings"]:
            message = _("“%(rater)s” rated “%(name)s” before. This later rating counts.")
            said = {"rater": rater, "name": excerpt(mode["name"])}
            notes.doubt("rated_twice", message % said, address(at, column.index))
        _join(first, mode)
    if names:
        message = _("Each row was read as the vote of one of these members: %(names)s.")
        notes.info("members", message % {"names": excerpt(", ".join(names.values()), 1000)})
    return list(joined.values()), firsts


def _join(first: FailureMode, mode: FailureMode) -> None:
    for key, value in mode.items():
        if isinstance(value, str) and key not in _IDENTITY and value not in first[key]:
            lines = dict.fromkeys(f"{first[key]}\n{value}".strip().split("\n"))
            first[key] = "\n".join(lines)
    first["ratings"] = first["ratings"] | mode["ratings"]
    for action in mode["actions"]:
        same = next((each for each in first["actions"] if each["text"] == action["text"]), None)
        if same is None:
            first["actions"].append(action)
            continue
        for key, value in action.items():
            same[key] = (
                same.get(key, {}) | value if isinstance(value, dict) else same.get(key, value)
            )
