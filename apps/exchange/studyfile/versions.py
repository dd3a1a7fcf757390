"""Which version a study file needs. Release 1.0 reads version 1, and refuses any other by name."""

from typing import Any

from apps.projects.header import HEADER_FIELDS
from apps.projects.models import FailureMode, RecordRole

NEWEST = 2
_TEXTS_OF_1_0 = ("ref", "item", "name", "effect", "cause", "controls", "exposed", "notes")

# Where the keys stand whose loss would lose something that people entered; "*" is each entry.
# Keys that release 1.0 can pass over, such as the moments of actions, need no new version.
_SINCE_VERSION_2 = (
    "settings.risk_model",
    "settings.classic_threshold",
    "settings.on_boundary",
    "settings.fatal_severity",
    "model",
    "checklist_answers",
    "structure",
    "report",
    "foundation",
    *(f"record.{name}" for name in HEADER_FIELDS),
    "failure_modes.*.actions.*.kind",
    *(f"record.{name}" for name in ("registration_number", "activity_code", "logo")),
    "failure_modes.*.agreed",
    "failure_modes.*.incidents",
    "failure_modes.*.earlier_agreed",
    *(f"failure_modes.*.{name}" for name in FailureMode.TEXT_FIELDS if name not in _TEXTS_OF_1_0),
    *(f"failure_modes.*.actions.*.{key}" for key in ("group", "check_every_months", "documents")),
    "failure_modes.*.actions.*.earlier_ratings",
    "failure_modes.*.actions.*.earlier_ratings_after",
)


def version_needed(study: dict[str, Any]) -> int:
    frozen = [revision["study"] for revision in study.get("revisions", ()) if "study" in revision]
    is_newer = any(_holds(study, path.split(".")) for path in _SINCE_VERSION_2)
    is_newer = is_newer or _names_others_than_the_team(study)
    return max([2 if is_newer else 1, *(each["version"] for each in frozen)])


def _names_others_than_the_team(study: dict[str, Any]) -> bool:
    """A workplace puts whoever made it on the record, and release 1.0 has them in the team."""

    def details(people: list[dict[str, Any]]) -> set[tuple[str, ...]]:
        keys = ("name", "title", "certificate_number")
        return {tuple(person.get(key) or "" for key in keys) for person in people}

    people = (study.get("record") or {}).get("people") or []
    return bool(people) and not (
        all(person["role"] == RecordRole.SPECIALIST for person in people)
        and details(people) <= details(study["members"] + (study.get("participants") or []))
    )


def _holds(value: Any, path: list[str]) -> bool:
    if not path or not value:
        return value == 0 or bool(value)
    step, *rest = path
    if step != "*":
        return _holds(value.get(step), rest)
    return any(_holds(each, rest) for each in (value.values() if type(value) is dict else value))
