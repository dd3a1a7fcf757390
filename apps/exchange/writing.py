"""From a typed study to the JSON of its file."""

import json
from datetime import date
from functools import cache
from typing import Any

from apps.exchange import columns
from apps.exchange.reading import read_study
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.values import plain_number
from apps.exchange.studyfile.versions import version_needed
from apps.projects.models import (
    Project,
)

Json = dict[str, Any]

# Scripts may count on these keys. Any other is written only when it differs from its default.
_ALWAYS: dict[type[schema.Part], set[str]] = {
    schema.StudyFile: {"source", "stage", "settings", "experts"},
    schema.Settings: {*columns.SETTINGS[: columns.SETTINGS.index("member_weighting")]},
    schema.ReportChoice: {"chapters_left_out"},  # choosing all is a choice too
    schema.Expert: {"competence_comparisons"},
    schema.FailureMode: {"item", "effect", "cause", "controls", "ratings", "actions"},
}
# What a revision froze leaves exactly as it was stored: 9.0 does not become 9.
_FROZEN = ("study", "result")


def write_study(project: Project, *, with_everyone: bool = False) -> Json:
    return as_json(read_study(project, with_everyone=with_everyone))


def as_json(study: schema.StudyFile) -> Json:
    written = _plain(study)
    return written | {"version": version_needed(written)}


def to_bytes(study: Json) -> bytes:
    """UTF-8 JSON with one member or failure mode to a line, which reads and diffs well."""

    def dump(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def entry(key: str, value: Any) -> str:
        if value and isinstance(value, list):
            return f" {dump(key)}: [\n" + ",\n".join(f"  {dump(row)}" for row in value) + "\n ]"
        return f" {dump(key)}: {dump(value)}"

    return ("{\n" + ",\n".join(entry(*pair) for pair in study.items()) + "\n}\n").encode()


def _plain(value: Any) -> Any:
    if type(value) is float:
        return plain_number(value)
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, schema.Levels):
        return {
            key: each if type(each) is int else _plain(each)
            for key in value.__dataclass_fields__
            if (each := getattr(value, key)) is not None
        }
    if isinstance(value, schema.Scale | schema.Criterion):  # as the project holds them
        return value.model_dump(exclude_unset=True)
    if isinstance(value, schema.Part):
        omitted = _omitted_defaults(type(value))
        frozen = _FROZEN if isinstance(value, schema.Revision) else ()
        given = ((key, getattr(value, key)) for key in type(value).model_fields)
        parts = ((key, each if key in frozen else _plain(each)) for key, each in given)
        return {key: each for key, each in parts if key not in omitted or each != omitted[key]}
    return value.isoformat() if isinstance(value, date) else value


@cache
def _omitted_defaults(kind: type[schema.Part]) -> Json:
    defaults = {
        name: field.get_default(call_default_factory=True)
        for name, field in kind.model_fields.items()
        if not field.is_required() and name not in _ALWAYS.get(kind, ())
    }
    return {key: {} if isinstance(each, schema.Part) else each for key, each in defaults.items()}
