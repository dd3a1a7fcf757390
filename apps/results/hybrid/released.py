"""The keys that version 1 of the result has for the hybrid model. Every result keeps them."""

from typing import TypedDict

from apps.results.schema import MethodSettings
from apps.scoring.engine import Evaluation
from apps.scoring.inputs import Settings


def released_settings(settings: Settings) -> MethodSettings:
    return {
        "rating_scale": settings.rating_scale.key,
        "comparison_scale": settings.comparison_scale,
        "grey_bounds": settings.grey_bounds,
        "zeta": settings.zeta,
        "rpn2_share": settings.rpn2_share,
        "flag_from": settings.model.flag_from,
    }


class ReleasedCounts(TypedDict):
    act_now_rpn1: int


def released_counts(evaluation: Evaluation) -> ReleasedCounts:
    return {"act_now_rpn1": int(evaluation.act_now["rpn1"].sum())}
