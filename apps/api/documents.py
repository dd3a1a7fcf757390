"""Whole documents that pass through the API as they are."""

from typing import Annotated, Any, Literal, NotRequired

from pydantic import ConfigDict, Field, with_config
from typing_extensions import TypedDict

from apps.api.serializers import TypedJson
from apps.results import schema
from apps.scoring.inputs import Settings


def _rated(*levels: int) -> dict[str, Any]:
    return {"A": dict(zip(Settings().model.factor_keys, levels, strict=True))}


_EXAMPLE: dict[str, Any] = {
    "format": "fmea-study",
    "version": 1,
    "name": "Press shop",
    "members": [{"id": "A", "name": "Operator"}],
    "failure_modes": [
        {"ref": "1", "name": "Hand reaches the die", "ratings": _rated(4, 9, 5)},
        {"ref": "2", "name": "Oil on the floor", "ratings": _rated(6, 4, 2)},
    ],
}


class StudyMember(TypedDict):
    id: str
    name: str


class StudyFailureMode(TypedDict):
    ref: str
    name: str
    ratings: NotRequired[
        Annotated[
            dict[str, dict[str, Any] | None], Field(description="Member id → factor → level.")
        ]
    ]
    actions: NotRequired[list[dict[str, Any]]]


@with_config(ConfigDict(json_schema_extra={"examples": [_EXAMPLE]}))
class StudyFile(TypedDict):
    """One whole project. These are its main keys; docs/study-file.md describes them all."""

    format: Literal["fmea-study"]
    version: Literal[1, 2]
    name: str
    settings: NotRequired[dict[str, Any]]
    members: list[StudyMember]
    failure_modes: list[StudyFailureMode]


class StudyFileSerializer(TypedJson):
    shape = StudyFile


class ResultSerializer(TypedJson):
    shape = schema.StudyResult


class ResultRowSerializer(TypedJson):
    shape = schema.FailureModeResult


class ActionScoresSerializer(TypedJson):
    shape = schema.ActionResult


class ResultCountsSerializer(TypedJson):
    shape = schema.Counts
