"""Which action brought each risk down most. A result holds revealed ratings only."""

from math import prod
from typing import Any

from apps.actions.models import Action
from apps.results.schema import ActionResult, Risk, StudyResult
from apps.reuse.models import ProvenAction
from apps.scoring.risk_models.base import RiskModel


def keep_proven_actions(
    project_id: int, model: RiskModel, document: StudyResult, **_signal: Any
) -> None:
    ProvenAction.objects.filter(action__failure_mode__project=project_id).delete()
    improving = [
        [action for action in row["actions"] if action.get("change") == "better"]
        for row in document["failure_modes"]
    ]
    if not any(improving):
        return
    # An action that is not done has at most a forecast, which proves nothing.
    done = Action.objects.filter(failure_mode__project=project_id, status__in=Action.FINISHED)
    ids = set(done.values_list("pk", flat=True))

    def merit(action: ActionResult) -> tuple[float, float]:
        before, after = (_number(model, side) for side in (action["before"], action["after"]))
        return abs(before - after), _fall(action)

    finished = ([action for action in actions if action["id"] in ids] for actions in improving)
    best = (max(actions, key=merit) for actions in finished if actions)
    ProvenAction.objects.bulk_create(
        (ProvenAction(action_id=action["id"], fall=_fall(action)) for action in best),
        batch_size=500,
    )


def _number(model: RiskModel, risk: Risk) -> float:
    score = risk["score"]
    return model.letters.index(score) if isinstance(score, str) else score or 0


def _fall(action: ActionResult) -> float:
    before, after = (
        prod(value for value in side["team"].values() if value)
        for side in (action["before"], action["after"])
    )
    return 1 - after / before
