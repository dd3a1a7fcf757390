"""Telling apart people of one name: by job title where that is enough, else by short name."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from apps.core.text import fold


def marks_of(people: Iterable[tuple[str, str, str]]) -> dict[str, str]:
    """From (short name, name, job title): what follows each name. Empty if it is the only one."""
    folded = [(key, _plain(name), title) for key, name, title in people]
    names = Counter(name for _key, name, _title in folded)
    titles = Counter((name, _plain(title)) for _key, name, title in folded)
    marks = {}
    for key, name, title in folded:
        is_title_enough = title and titles[name, _plain(title)] == 1
        marks[key] = "" if names[name] == 1 else (title if is_title_enough else key)
    return marks


def marked(name: str, mark: str) -> str:
    return f"{name} ({mark})" if mark else name


def labels_of(people: Iterable[Any]) -> dict[str, str]:
    """By id, for the people of a study file, parsed or not: as `Member.label`."""
    fields = [person if isinstance(person, dict) else vars(person) for person in people]
    marks = marks_of((each["id"], each["name"], each.get("title", "")) for each in fields)
    return {each["id"]: marked(each["name"], marks[each["id"]]) for each in fields}


def is_named(typed: str, *names: str) -> bool:
    """Whether `typed` is one of `names`, whatever the case, accents and spaces."""
    return _plain(typed) in map(_plain, names)


def _plain(text: str) -> str:
    return " ".join(fold(text).split())
