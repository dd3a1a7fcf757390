"""The sector checklists, one TOML file each. They are model-written.

Answers are stored by key, so a question may be reworded or added, but its key never changes.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from django.utils.translation import get_language

from apps.core.errors import NotFound

SECTORS = ("office", "metal_shop", "construction", "warehouse", "kitchen", "textile_mill")
LANGUAGES = ("en", "tr")


@dataclass(frozen=True)
class Question:
    """Worded so that "no" means that its hazard is there."""

    key: str
    text: str
    hazard: str
    source: str
    activity: str
    effect: str
    exposed: str
    action: str
    control: str


@dataclass(frozen=True)
class Checklist:
    key: str
    name: str
    questions: dict[str, Question]


def get_checklist(key: str, language: str | None = None) -> Checklist:
    """In the reader's language, unless another is named."""
    if key not in SECTORS:
        raise NotFound
    language = (language or get_language() or "")[:2]
    return _load(key, language if language in LANGUAGES else LANGUAGES[0])


def question_text(checklist: str, question: str) -> str:
    """A study file from a later release may answer a question that this one lacks."""
    if checklist in SECTORS and (found := get_checklist(checklist).questions.get(question)):
        return found.text
    return f"{checklist}: {question}"


def in_readers_language(english: str) -> str:
    for sector in SECTORS:
        for question in get_checklist(sector, "en").questions.values():
            if question.text == english:
                return question_text(sector, question.key)
    return english


@cache
def _load(key: str, language: str) -> Checklist:
    data = tomllib.loads(Path(__file__).with_name(f"{key}.toml").read_text(encoding="utf-8"))
    questions = (
        Question(key=each["key"], control=each["control"], **section[language], **each[language])
        for section in data["section"]
        for each in section["question"]
    )
    return Checklist(key, data["name"][language], {each.key: each for each in questions})
