"""Reads each row's action, with its owner, due date, status and ratings."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.dates import doubt_about
from apps.scoring.scales import ACTION_SCORES
from apps.worksheets.grid.sheet import address
from apps.worksheets.reading import values
from apps.worksheets.reading.columns import ACTION_KINDS, AFTER, ROLES, SCORE_ROLES
from apps.worksheets.reading.dates import date_order, split_date
from apps.worksheets.reading.notes import excerpt
from apps.worksheets.reading.ratings import Rating, RatingReader
from apps.worksheets.reading.structure.words import has_mark
from apps.worksheets.reading.texts import TextReader
from apps.worksheets.reading.vocabulary import header_languages

Action = dict[str, Any]


class ActionReader:
    def __init__(
        self,
        texts: TextReader,
        ratings: RatingReader | None,
        dates: str,
        criteria: Sequence[str],
        *,
        keeps_blanks: bool,
    ) -> None:
        """`keeps_blanks` is for a merge, where an emptied cell and "Open" say something."""
        self.keeps_blanks = keeps_blanks
        self.texts, self.ratings = texts, ratings
        self.layout, self.notes = texts.layout, texts.layout.notes
        project = self.layout.project
        keys = [c.key for c in project.parsed.worded_action_criteria] if project else criteria
        self.criteria = dict(zip(SCORE_ROLES, keys, strict=False))
        self.score_columns = self.layout.having(*self.criteria)
        self.month_first = (dates or self._date_order()) == "month_first"
        self.after_only_copies = self._after_only_copies()
        self.has_actions = bool(
            self.layout.having("action", "taken", "owner", "due", "status")
            or self.layout.blocks(AFTER)
        )

    def _date_order(self) -> str:
        layout, columns = self.layout, self.layout.having("due", "owner")
        order = date_order(layout.sheet.own(at, c.index) for c in columns for at in layout.body)
        languages = header_languages([column.heading.text for column in layout.columns])
        if order == "unclear" and (not languages or "en" in languages):
            self.notes.doubt(
                "date_order",
                _(
                    "Dates such as 03/04/2027 were read day first, as 3 April. If the month "
                    "comes first, choose that."
                ),
            )
        return order

    def _after_only_copies(self) -> bool:
        layout, before = self.layout, self.layout.blocks()
        copies = {
            text == layout.sheet.shown(at, first.index)
            for member, block in layout.blocks(AFTER).items()
            for factor, column in block.items()
            if (first := before.get(member, {}).get(factor))
            for at in layout.body
            if values.number(text := layout.sheet.own(at, column.index))
        }
        if layout.project or copies != {True}:
            return False
        self.notes.info(
            "after_copies", _("The ratings after the action only copy the first ones: left out.")
        )
        return True

    def read(self, rows: list[int], before: dict[str, Rating]) -> tuple[list[Action], list[str]]:
        """The actions, and lines for the notes from cells that belong to no action."""
        actions: list[Action] = []
        strays: list[str] = []
        for at in rows if self.has_actions else ():
            text, taken, owner, due, status = (
                self._text(at, role) for role in ("action", "taken", "owner", "due", "status")
            )
            is_merged = at != rows[0] and not self._has_own(at, "action", "taken")
            if is_merged and not self._has_own(at, "owner", "due"):
                continue
            after = {}
            if self.ratings and not self.after_only_copies:
                after = self.ratings.after(at, before)
            if is_merged or not (text or taken or (after and after != before)):
                cells = zip(("owner", "due", "status"), (owner, due, status), strict=True)
                strays += [f"{ROLES[role]}: {cell}" for role, cell in cells if cell]
                continue
            action: Action = {"text": text or taken or _("Action not named in the worksheet")}
            remarks = [taken] if text else []
            remarks += self._add_owner_and_due(action, at, owner, due)
            remarks += self._add_status(action, status)
            action |= {
                "notes": "\n".join(filter(None, remarks)),
                "ratings": self._scores(at),
                "ratings_after": after,
            }
            action = {key: value for key, value in action.items() if value}
            actions += self._by_kind(self._blanks(at) | action if self.keeps_blanks else action, at)
        return actions, strays

    def _by_kind(self, action: Action, at: int) -> list[Action]:
        """Actions of both kinds share their row's owner, date and status."""
        stated = self._text(at, "action_kind")
        if kinds := [kind for kind in ACTION_KINDS.values() if stated and has_mark(stated, kind)]:
            action["kind"] = kinds[0]
        columns = self.texts.columns["action"]
        if not any(column.action_kind for column in columns):
            return [action]
        texts: dict[str, list[str]] = {}
        for column in columns:
            text = self.layout.sheet.shown(at, column.index)
            if text not in ("", "0") and not (values.is_error(text) or values.says_nothing(text)):
                texts.setdefault(column.action_kind, []).append(text)
        parts = [action | {"text": "\n".join(own), "kind": kind} for kind, own in texts.items()]
        for part in parts[:-1]:  # the row's new ratings hold only once all of it is done
            part.pop("ratings_after", None)
        return parts or [action]

    def _blanks(self, at: int) -> Action:
        return {
            key: None
            for role, key in (("owner", "owner_name"), ("due", "due_on"))
            if (columns := self.texts.columns[role])
            and not any(self.layout.sheet.shown(at, column.index) for column in columns)
        }

    def _text(self, at: int, role: str) -> str:
        text = self.texts.joined([at], role)
        if text and role == "status":  # 100% is stored as 1
            text = self.layout.sheet.displayed(at, self.texts.columns[role][0].index) or text
        if text and not self.layout.project and (text == "0" or values.says_nothing(text)):
            return ""
        return text

    def _has_own(self, at: int, *roles: str) -> bool:
        row = self.layout.sheet.rows[at]
        return any(column.index in row for role in roles for column in self.texts.columns[role])

    def _add_owner_and_due(self, action: Action, at: int, owner: str, due: str) -> list[str]:
        remarks, column = [], "due"
        if owner and not self.texts.columns["due"]:
            due, column = owner, "owner"
            date, owner = split_date(owner, self.month_first)
        else:
            date, rest = split_date(due, self.month_first)
            if rest:
                remarks.append(f"{ROLES['due']}: {due}")
            if rest and not date:
                self.notes.doubt(
                    "not_a_date",
                    _("“%(text)s” is not a date. It was kept in the action's notes.")
                    % {"text": excerpt(due)},
                    self.texts.address(at, "due"),
                )
        if date and (doubt := doubt_about(date)):
            remarks = [f"{ROLES[column]}: {due}"]
            kept = _("“%(text)s” was kept in the action's notes, and is not its due date.")
            message = f"{doubt} {kept % {'text': excerpt(due)}}"
            self.notes.doubt("implausible_date", message, self.texts.address(at, column))
        elif date:
            action["due_on"] = date.isoformat()
        if len(owner) > limits.NAME_LENGTH:
            remarks.append(f"{ROLES['owner']}: {owner}")
        else:
            action["owner_name"] = " ".join(owner.split())
        return remarks

    def _add_status(self, action: Action, status: str) -> list[str]:
        if not status:
            return []
        saved = self.layout.project.statuses if self.layout.project else {}
        known = saved.get(status) or values.status_of(status)
        if not known:
            return [f"{ROLES['status']}: {status}"]
        if known != "open" or self.keeps_blanks:
            action["status"] = known
        if known == "dropped":
            action["drop_reason"] = _("Dropped in the worksheet")
        return []

    def _scores(self, at: int) -> dict[str, dict[str, float]]:
        """By member, then by criterion."""
        scores: dict[str, dict[str, float]] = {}
        for column in self.score_columns if self.ratings else ():
            if not (text := self.layout.sheet.shown(at, column.index)):
                continue
            score = values.plain_number(text)
            if score is not None and score in ACTION_SCORES:
                scores.setdefault(column.member, {})[self.criteria[column.role]] = score
            else:
                self.notes.doubt(
                    "unreadable",
                    _("“%(text)s” is not 0, 0.25, 0.5, 0.75 or 1, so it was left empty.")
                    % {"text": excerpt(text)},
                    address(at, column.index),
                )
        return scores
