"""The result that an approved revision froze. It is shown as it came, so it must be whole."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache
from typing import Any

from django.utils.translation import gettext as _
from pydantic import TypeAdapter
from typing_extensions import TypedDict

from apps.exchange.scoring import score_study
from apps.exchange.studyfile.places import Path, place_of, refusal
from apps.exchange.studyfile.schema import StudyFile
from apps.exchange.studyfile.shape import shaped
from apps.results.schema import FailureModeResult, StudyResult
from apps.results.warning_sentences import warning_sentences
from apps.results.wording import ACTION_PRIORITY_LABELS, MEMBER_BASIS_SENTENCES
from apps.sensitivity.summary import summary_sentences

MAIN_SCORES = ("rpn1", "rpn2", "rpn3")
TOLERANCE = 1e-6


class _SimulatedRow(TypedDict):
    ref: str
    rank: int
    p5: int | None
    p50: int | None
    p95: int | None
    top_share: float | None
    act_now_share: float | None


class _Sensitivity(TypedDict):
    simulation: list[_SimulatedRow]
    top: int | None


def check_result(result: dict[str, Any], study: StudyFile, at: Path) -> list[str]:
    """Returns a warning if the study gives other scores today. The frozen ones still stand."""
    document: StudyResult = _fitting(StudyResult, result, at)
    _check_rows(document["failure_modes"], study, (*at, "failure_modes"), "risk_model" in document)
    _check_weights(document, study, at)
    if document.get("risk_model", "hybrid") != study.worded_model.key:
        raise refusal((*at, "risk_model"), _("This value does not fit here."))
    _require_keys(document["thresholds"], ("rpn1", "rpn3"), (*at, "thresholds"))
    _require_wording(warning_sentences, document, (*at, "warning_details"))
    if (sensitivity := result.get("sensitivity")) is not None:
        _fitting(_Sensitivity, sensitivity, (*at, "sensitivity"))
        _require_wording(summary_sentences, sensitivity, (*at, "sensitivity"))
    today = score_study(study)["failure_modes"]
    for index, (row, expected) in enumerate(zip(document["failure_modes"], today, strict=True)):
        if _differs(row, expected):
            message = _("%(place)s: This approved result is not what the approved ratings give.")
            return [message % {"place": place_of((*at, "failure_modes", index))}]
    return []


def _check_rows(rows: list[FailureModeResult], study: StudyFile, at: Path, is_newer: bool) -> None:
    if [row["ref"] for row in rows] != [mode.ref for mode in study.failure_modes]:
        raise refusal(at, _("These are not the failure modes of the revision's study."))
    model = study.worded_model
    bands = {None, *model.bands}
    for index, (row, mode) in enumerate(zip(rows, study.failure_modes, strict=True)):
        here = (*at, index)
        if len(row["actions"]) != len(mode.actions):
            raise refusal((*here, "actions"), _("These are not the actions of this failure mode."))
        if is_newer:
            _require_keys(row, ("risk", "place", "today", "overlooked", "acceptances"), here)
            if row["risk"]["band"] not in bands:
                raise refusal((*here, "risk", "band"), _("This value does not fit here."))
            if row["today"]["band"] not in bands:
                raise refusal((*here, "today", "band"), _("This value does not fit here."))
            _require_keys(row["today"]["team"], model.rules.factor_keys, (*here, "today", "team"))
            if len(row["acceptances"]) != len(mode.acceptances):
                raise refusal((*here, "acceptances"), _("This value does not fit here."))
            for place, action in enumerate(row["actions"]):
                _require_keys(action, ("burden",), (*here, "actions", place))
                if action["priority_after"] != "unrated":
                    _require_keys(action, ("before", "after", "change"), (*here, "actions", place))
        _require_keys(row["ranks"], MAIN_SCORES, (*here, "ranks"))
        _require_keys(row["scores"], MAIN_SCORES, (*here, "scores"))
        for key, score in row["scores"].items():
            letter = key == "action_priority"
            fits = score in [*ACTION_PRIORITY_LABELS] if letter else type(score) in (int, float)
            if score is not None and not fits:
                raise refusal((*here, "scores", key), _("This value does not fit here."))


def _check_weights(document: StudyResult, study: StudyFile, at: Path) -> None:
    members, weights = [member.id for member in study.members], document["weights"]
    _require_keys(document["member_weights"], members, (*at, "member_weights"))
    at = (*at, "weights")
    if weights["member_basis"] not in MEMBER_BASIS_SENTENCES:
        raise refusal((*at, "member_basis"), _("This value does not fit here."))
    competence = [criterion.key for criterion in study.worded_competence_criteria]
    _require_keys(weights["competence"], competence, (*at, "competence"))
    for topic, table, keys in (
        ("factor", weights["factor"], study.worded_model.rules.factor_keys),
        ("action", weights["action"], [each.key for each in study.worded_action_criteria]),
    ):
        _require_keys(table["team"], keys, (*at, topic, "team"))
        _require_keys(table["consistency"], members, (*at, topic, "consistency"))
        _require_keys(table["members"], members, (*at, topic, "members"))
        for member in members:
            _require_keys(table["members"][member], keys, (*at, topic, "members", member))


def _differs(row: FailureModeResult, expected: FailureModeResult) -> bool:
    def apart(a: Any, b: Any) -> bool:
        are_numbers = isinstance(a, int | float) and isinstance(b, int | float)
        return abs(a - b) > TOLERANCE if are_numbers else a != b

    # Release 1.0 took no flag from the ratings after an action.
    knows_flag = "today" in row or not expected["today"]["after_action"]
    return (
        any(apart(row["scores"][key], expected["scores"][key]) for key in MAIN_SCORES)
        or row["priority"] != expected["priority"]
        or (knows_flag and row["flagged"] != expected["flagged"])
        or ("today" in row and apart(row["today"]["score"], expected["today"]["score"]))
        or ("today" in row and row["today"]["priority"] != expected["today"]["priority"])
        or ("today" in row and row["today"]["band"] != expected["today"]["band"])
        or ("today" in row and row["overlooked"] != expected["overlooked"])
    )


def _require_keys(mapping: Collection[str], keys: Iterable[str], at: Path) -> None:
    for key in keys:
        if key not in mapping:
            raise refusal((*at, key), _("This is missing."))


def _require_wording(word: Callable[[Any], list[str]], part: Mapping[str, Any], at: Path) -> None:
    """These parts have a shape for each of their many sentences: the proof is in wording them."""
    try:
        word(part)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise refusal(at, _("This value does not fit here.")) from None


def _fitting(kind: type, data: Any, at: Path) -> Any:
    return shaped(lambda value: _adapter(kind).validate_python(value, strict=True), data, at)


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
