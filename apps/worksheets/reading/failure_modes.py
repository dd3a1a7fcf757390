"""Turns the table's rows into failure modes, as a study file writes them."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.projects import models
from apps.worksheets.grid.sheet import address
from apps.worksheets.reading import values
from apps.worksheets.reading.actions import ActionReader
from apps.worksheets.reading.columns import CONTROLS
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.raters import join_raters
from apps.worksheets.reading.ratings import RatingReader
from apps.worksheets.reading.row_kinds import Record
from apps.worksheets.reading.texts import TextReader

FailureMode = dict[str, Any]

TEXT_KEYS = tuple(name for name in models.FailureMode.TEXT_FIELDS if name != "ref")
_SAME = ("name", "cause", "effect", "item", *CONTROLS)


def read_failure_modes(
    records: list[Record],
    texts: TextReader,
    ratings: RatingReader | None,
    actions: ActionReader,
) -> tuple[list[FailureMode], list[int]]:
    """Also gives the row that each starts on."""
    layout, notes = texts.layout, texts.layout.notes
    raters = layout.having("rater") if not layout.project else []
    modes: list[FailureMode] = []
    above: FailureMode = {}
    section = ""
    effect_leads = _effect_leads(layout)
    for record in records:
        at = record.rows[0]
        mode: FailureMode = {key: texts.joined(record.rows, key) for key in TEXT_KEYS}
        unchanged: Collection[str] = ()
        inherited = {}
        if not layout.project:
            if record.section != section:
                section, above = record.section, above | {"item": record.section}
            unchanged = _fill_blanks(mode, above | texts.errors(at), effect_leads)
            inherited = above.get("ratings", {})
        mode["name"] = mode["name"] or _stand_in_name(layout, at, mode, notes)
        mode["ratings"] = ratings.before(at, inherited, unchanged) if ratings else {}
        mode["actions"], strays = actions.read(record.rows, mode["ratings"])
        mode["notes"] = "\n".join(
            filter(None, [mode["notes"], *texts.extras(record.rows), *strays])
        )
        if ratings and layout.rated_rows and not (mode["ratings"] or layout.project or raters):
            notes.doubt(
                "unrated",
                _("“%(name)s” has no ratings and comes in as unrated.")
                % {"name": excerpt(mode["name"])},
                texts.address(at, "name"),
            )
        is_repeat = inherited and mode["ratings"] == inherited and not raters
        if is_repeat and all(mode[key] == above[key] for key in _SAME):
            notes.doubt(
                "same_as_above",
                _("Repeats the row above, yet counts as a failure mode of its own."),
                texts.address(at, "name"),
            )
        _check_lengths(mode, at, texts, notes)
        modes.append(mode)
        above = mode
    rows = [record.rows[0] for record in records]
    if raters:
        modes, rows = join_raters(layout.sheet, raters[0], modes, rows, notes)
    refs = _refs(layout, rows, notes)
    return [
        {"ref": ref} | {key: value for key, value in mode.items() if value}
        for ref, mode in zip(refs, modes, strict=True)
    ], rows


def _effect_leads(layout: Layout) -> bool:
    """VDA forms put the effect first, and list its failure modes beside it."""
    return [column.role for column in layout.having("effect", "name")][:1] == ["effect"]


def _fill_blanks(mode: FailureMode, above: FailureMode, effect_leads: bool) -> Collection[str]:
    """A blank means "as above". Returns the texts that go on, and whose ratings therefore may."""
    for key in TEXT_KEYS:
        if mode[key] and values.is_ditto(mode[key]):
            mode[key] = above.get(key, "")
    mode["item"] = mode["item"] or above.get("item", "")
    same_cause = (
        not mode["name"] and not mode["cause"] and any(map(mode.get, ("effect", *CONTROLS)))
    )
    if same_cause:
        mode["cause"] = above.get("cause", "")
    if effect_leads or not mode["name"]:
        mode["effect"] = mode["effect"] or above.get("effect", "")
    mode["name"] = mode["name"] or above.get("name", "")
    goes_on = mode["name"] == above.get("name")
    same_effect = mode["effect"] == above.get("effect") if mode["effect"] else goes_on
    if same_effect and (goes_on or effect_leads):
        return ("effect", "cause") if same_cause else ("effect",)
    return ("cause", "controls") if same_cause else ()


def _stand_in_name(layout: Layout, at: int, mode: FailureMode, notes: Notes) -> str:
    name = mode["cause"] or mode["effect"] or _("Row %(row)s") % {"row": at + 1}
    notes.doubt(
        "unnamed",
        _("The failure mode is blank, so it was named “%(name)s”.") % {"name": excerpt(name)},
        address(at, next((column.index for column in layout.having("name")), 0)),
    )
    return name


def _check_lengths(mode: FailureMode, at: int, texts: TextReader, notes: Notes) -> None:
    if len(mode["actions"]) > limits.ACTIONS_PER_FAILURE_MODE:
        notes.problem(
            "too_many_actions",
            _("This failure mode has more than the limit of %(limit)s actions.")
            % {"limit": limits.ACTIONS_PER_FAILURE_MODE},
            texts.address(at, "action"),
        )
    checked = [(key, mode[key]) for key in TEXT_KEYS]
    for action in mode["actions"]:
        checked += [("action", action["text"]), ("notes", action.get("notes", ""))]
    for role, text in checked:
        limit = limits.NOTES_LENGTH if role == "notes" else limits.TEXT_LENGTH
        if len(text) > limit:
            notes.problem(
                "too_long",
                _("This text is longer than the limit of %(limit)s characters.") % {"limit": limit},
                texts.address(at, role),
            )


def stated_refs(layout: Layout, rows: list[int]) -> list[str]:
    """Empty where the sheet gives none."""
    for column in layout.having("ref"):
        exact = layout.project is not None
        sheet, index = layout.sheet, column.index
        texts = ((sheet.displayed(at, index), sheet.shown(at, index)) for at in rows)
        return [_ref(text, exact=exact or text != plain) for text, plain in texts]
    return [""] * len(rows)


def _refs(layout: Layout, rows: list[int], notes: Notes) -> list[str]:
    """The sheet's own numbers. A row that repeats one, or has none, becomes 7-2, 7-3 and so on."""
    stated = stated_refs(layout, rows)
    if not any(stated):
        return [str(number) for number in range(1, len(rows) + 1)]
    index = layout.having("ref")[0].index
    taken, used = set(stated), set()
    suffixes: Counter[str] = Counter()
    refs, stem = [], "0"
    for at, own in zip(rows, stated, strict=True):
        ref, stem = own, own or stem
        if not ref or ref in used:
            while ref in taken or not ref:
                suffixes[stem] += 1
                ref = f"{stem[: limits.KEY_LENGTH - 7]}-{suffixes[stem] + 1}"
            taken.add(ref)
        typed = layout.sheet.own(at, index)
        if own and typed and (ref != own or len(typed) > limits.KEY_LENGTH):
            notes.info(
                "renumbered",
                _("“%(old)s” is used twice or is too long, so this row is “%(new)s”.")
                % {"old": excerpt(typed), "new": ref},
                address(at, index),
            )
        used.add(ref)
        refs.append(ref)
    return refs


def _ref(text: str, *, exact: bool) -> str:
    if not exact:
        if values.is_error(text):
            return ""
        whole = text.partition(",")[0].partition(".")[0]
        if whole.isdecimal() and text[len(whole) :] in (".0", ",0", ".00", ",00"):
            return whole
    return " ".join(text.split())[: limits.KEY_LENGTH].strip()
