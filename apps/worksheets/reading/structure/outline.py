"""A study file's structure while it is put together. Whatever is named twice is made once."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.text import fold
from apps.projects.models.structure import SYMBOL_LENGTH, element_label
from apps.worksheets.grid.cells import one_line
from apps.worksheets.reading.structure.words import has_mark, named

Json = dict[str, Any]
Cells = Mapping[str, str]
"""A row's texts, by role."""

PARTS = ("symbols", "elements", "functions", "failures", "control_plan")
_NUMBERED = re.compile(
    r"\[?(?P<number>(?P<word>[^\W\d]{1,9})?[ .-]?\d{1,5}(?:\.\d{1,3}){0,3}[A-Za-z]?)"
    r"(?P<gap>[\]:.)]? ?[-–:] |[\]:.)]? )(?P<name>\S.*)"
)
_KIND_AND_NAME = re.compile(r"([^:–(]{3,20}?)(?::| [-–]) ?(\S.*)")
_NAME_AND_KIND = re.compile(r"(.+) \(([^()]{3,20})\)")
_FIGURE = r"\d{1,9}(?:[.,]\d{1,6})?"
_UNIT = r"(?: ?(?:[µmck]?m|[mk]?[gNVAWls]|Nm|[kM]?Pa|bar|rpm|°C?|%)(?!\w))"
_LIMIT = re.compile(rf"(?:-?{_FIGURE}{_UNIT}? ?(?:±|\+/-)|[<>≤≥]=?) ?{_FIGURE}{_UNIT}?")


def key_of(text: str) -> str:
    """Case and a closing full stop do not count. Signs do: "+5 V" is not "-5 V"."""
    return fold(one_line(text)).removesuffix(".")


def unstated_function() -> str:
    """A failure mode needs a function to stand under."""
    return _("Function not yet stated")


def label_of(element: Json) -> str:
    return element_label(element.get("number", ""), element["name"])


def split_number(text: str) -> tuple[str, str]:
    """ "OP10 Press" has a step's number, but "M8 screw" and "3 way valve" have none."""
    text = one_line(text)
    if match := _NUMBERED.fullmatch(text):
        number, word = match["number"].strip(), match["word"]
        is_set_off = bool(match["gap"].strip()) or len(number) > 1
        if has_mark(word, "step_prefix") if word else is_set_off:
            return number, match["name"]
    return "", text


def split_kind(text: str) -> tuple[str, str]:
    """The kind and the name of a work element, from "Man", "Machine: press" or "Oil (material)"."""
    text = one_line(text)
    if (match := _KIND_AND_NAME.fullmatch(text)) and (kind := named(match[1], "kinds")):
        return kind, match[2]
    if (match := _NAME_AND_KIND.fullmatch(text)) and (kind := named(match[2], "kinds")):
        return kind, match[1]
    return named(text, "kinds"), text


class Outline:
    def __init__(self, name: str, *, is_process: bool, saved: Json | None = None) -> None:
        """`name` is that of the whole, where the sheet gives none."""
        self.name, self.is_process = name, is_process
        self.parts: dict[str, list[Json]] = {
            part: [dict(each) for each in (saved or {}).get(part, ())] for part in PARTS
        }
        # Ids are unique only within a part. Those of elements, which are looked up, come last.
        self.by_id = {each["id"]: each for part in PARTS[:0:-1] for each in self.parts[part]}
        self.functions_of: dict[str, list[Json]] = defaultdict(list)
        self._known: dict[tuple[Any, ...], Json] = {}
        for element in self.parts["elements"]:
            self._remember(element)
        for function in self.parts["functions"]:
            self._remember_function(function)

    def add(self, part: str, **values: Any) -> Json:
        key = f"{part[:2]}{len(self.by_id) + 1}"
        while key in self.by_id:
            key += "x"
        node = self.by_id[key] = {"id": key} | {name: v for name, v in values.items() if v}
        self.parts[part].append(node)
        return node

    def _remember(self, element: Json) -> None:
        level, label = element["level"], key_of(label_of(element))
        self._known.setdefault((element.get("parent"), label, element.get("kind", "")), element)
        if level == "focus":
            for text in (label, key_of(element["name"]), key_of(element.get("number", ""))):
                self._known.setdefault((level, text), element)

    def _remember_function(self, function: Json) -> None:
        texts = (key_of(function.get(n, "")) for n in ("text", "requirement", "characteristic"))
        self._known.setdefault((function["element"], *texts), function)
        self.functions_of[function["element"]].append(function)

    def _element(
        self, level: str, parent: str | None, name: str, number: str = "", kind: str = ""
    ) -> Json:
        if known := self._known.get((parent, key_of(element_label(number, name)), kind)):
            return known
        element = self.add(
            "elements", level=level, parent=parent, number=number, name=name, kind=kind
        )
        self._remember(element)
        return element

    def whole(self, cells: Cells) -> Json:
        if not cells.get("whole") and self.parts["elements"]:
            return next(each for each in self.parts["elements"] if each["level"] == "whole")
        return self._element("whole", None, one_line(cells.get("whole") or self.name))

    def focus(self, cells: Cells) -> Json | None:
        """A sheet that does not name the whole may call a step by its number or its name alone."""
        item, number = one_line(cells.get("item", "")), one_line(cells.get("step_number", ""))
        if not (item or number):
            return None
        if number and not item.startswith(f"{number} "):
            item = f"{number} {item}".strip()
        if number and item != number and len(number) <= limits.KEY_LENGTH:
            name = item.removeprefix(f"{number} ")
        else:
            number, name = split_number(item) if self.is_process else ("", item)
        label = key_of(element_label(number, name))
        if not cells.get("whole") and (known := self._known.get(("focus", label))):
            return known
        return self._element("focus", self.whole(cells)["id"], name, number)

    def numbered(self, number: str) -> Json | None:
        return self._known.get(("focus", key_of(number))) if number else None

    def work_element(self, focus: Json, cells: Cells) -> Json | None:
        stated = cells.get("work_kind", "")
        if not (text := cells.get("work_element") or stated):
            return None
        kind, name = split_kind(text)
        if stated and text != stated:
            kind, name = named(stated, "kinds"), one_line(text)
            name = name if kind else f"{name} ({one_line(stated)})"
        return self._element("work", focus["id"], name, kind=kind)

    def function(
        self, element: Json, text: str, requirement: str = "", characteristic: str = ""
    ) -> Json:
        text = text or characteristic or requirement or unstated_function()
        key = element["id"], key_of(text), key_of(requirement), key_of(characteristic)
        if key not in self._known:
            requirement = requirement or ", ".join(_LIMIT.findall(text))
            texts = {"text": text, "requirement": requirement, "characteristic": characteristic}
            self._known[key] = self.add("functions", element=element["id"], **texts)
            self._remember_function(self._known[key])
        return self._known[key]

    def focus_function(self, focus: Json, cells: Cells) -> Json:
        texts = [cells.get(role, "") for role in ("function", "requirement", "characteristic")]
        own = self.functions_of[focus["id"]]
        if not any(texts[1:]):
            text = key_of(texts[0])
            fitting = [each for each in own if key_of(each["text"]) == text] if text else own
            if len(fitting) == 1:  # another sheet has said more of it
                return fitting[0]
        return self.function(focus, *texts)

    def mark(self, function: Json, symbol: str) -> bool:
        """False if it has another symbol, or this cannot be one."""
        symbols = self.parts["symbols"]
        if (function.get("symbol") or symbol) != symbol or len(symbol) > SYMBOL_LENGTH:
            return False
        if all(each["symbol"] != symbol for each in symbols):
            if len(symbols) == limits.SPECIAL_SYMBOLS:
                return False
            symbols.append({"symbol": symbol})
        function["symbol"] = symbol
        return True

    def take(self, cells: Cells, *, has_failure: bool) -> tuple[Json | None, Json]:
        """Makes what a row names. Gives its function, and where its cause arises."""
        focus = self.focus(cells)
        if focus or cells.get("whole"):
            whole = self.by_id[focus["parent"]] if focus else self.whole(cells)
            if text := cells.get("whole_function"):
                self.function(whole, text)
        if focus is None:
            return None, {}
        names_one = any(map(cells.get, ("function", "requirement", "characteristic")))
        function = self.focus_function(focus, cells) if has_failure or names_one else None
        return function, self.origin(focus, cells)

    def origin(self, focus: Json, cells: Cells) -> Json:
        origin = {}
        if work := self.work_element(focus, cells):
            origin["work_element"] = work["id"]
            if text := cells.get("work_function"):
                origin["work_function"] = self.function(work, text)["id"]
        return origin
