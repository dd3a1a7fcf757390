"""The columns of a hazard's source, activity and legal reference.

Many sheets use a source as their cause and an activity as their department, and rows are told
apart by those. So these roles go only to columns that nothing else needs.
"""

from apps.worksheets.reading.columns import Column
from apps.worksheets.reading.vocabulary import LANGUAGES, squash

_ROLE_OF = {
    squash(word): role
    for language in LANGUAGES.values()
    for role, words in language.get("headings", {}).items()
    for word in words.split(", ")
}
_OUR_OWN = squash("Source of harm")  # which would otherwise pass for an effect


def role_named_by(column: Column) -> str | None:
    return _ROLE_OF.get(squash(column.heading.text))


def assign_own_source(columns: list[Column]) -> None:
    """Before the other texts."""
    for column in columns:
        if not column.role and squash(column.heading.text) == _OUR_OWN:
            column.role = "source"


def assign_hazard_texts(columns: list[Column], ratings_end: int) -> None:
    """After the other texts."""
    for column in columns:
        role = role_named_by(column)
        if role is None or (role != "legal_reference" and column.is_numeric):
            continue
        if role == "activity" and column.index > ratings_end >= 0:
            continue  # after the ratings it is a corrective one
        is_second_cause = column.role == "cause" and any(
            other.role == "cause" and other.sample for other in columns if other is not column
        )
        if not column.role or is_second_cause:
            column.role = role
