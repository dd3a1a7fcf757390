"""What a new installation's library holds. This package is part of a released migration.

It imports no other code of the product, and never changes: a new migration adds what is missing.
"""

from django.apps.registry import Apps
from django.utils.translation import gettext

from apps.library.starter.hazards import HAZARDS
from apps.library.starter.questions import QUESTIONS

HAZARD_FIELDS = ("category", "name", "effect", "cause", "action")
QUESTION_FIELDS = ("text", "right_answer", "wrong_answer_1", "wrong_answer_2", "wrong_answer_3")
_ACTION_CRITERIA = ("cost", "time_loss", "regulation", "prevention_policy", "reputation")
_COMPETENCE_CRITERIA = ("job_relevance", "experience", "education", "test_result", "repetition")

_TEXTS = frozenset(text for row in [*HAZARDS, *QUESTIONS] for text in row)


def in_readers_language(text: str) -> str:
    """Starter texts are stored in English, and translated until someone rewrites them."""
    return gettext(text) if text in _TEXTS else text


def load(apps: Apps, _schema_editor: object = None) -> None:
    """A migration runs this once, so what a specialist deletes stays deleted."""
    tables = {
        "Hazard": [dict(zip(HAZARD_FIELDS, row, strict=True)) for row in HAZARDS],
        "Question": [dict(zip(QUESTION_FIELDS, row, strict=True)) for row in QUESTIONS],
        "ActionCriterion": [{"key": key} for key in _ACTION_CRITERIA],
        "CompetenceCriterion": [{"key": key} for key in _COMPETENCE_CRITERIA],
    }
    for name, rows in tables.items():
        model = apps.get_model("library", name)
        if not model.objects.exists():
            model.objects.bulk_create(model(**row) for row in rows)
