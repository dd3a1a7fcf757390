"""The standing of each failure mode, as the result document holds it."""

from collections.abc import Sequence

import numpy as np

from apps.results.columns import by_row, nullable
from apps.results.schema import Direction, FailureModeResult, Priority, Risk, Today
from apps.scoring.engine import Evaluation
from apps.scoring.inputs import Floats, Ints
from apps.scoring.ranking import TOLERANCE
from apps.scoring.risk_models.base import NO_BAND, Assessment, RiskModel
from apps.scoring.standing import NONE, Risks


def describe_risks(model: RiskModel, risks: Risks, columns: Ints) -> list[Risk]:
    found, count = risks.assessment, len(columns)
    figures = {key: nullable(each.scores[columns]) for key, each in found.figures.items()}
    team = dict(zip(model.factor_keys, nullable(risks.team_values[columns].T), strict=True))
    described = {
        "score": nullable(found.scores[columns], model.letters),
        "band": band_keys(model, found, columns),
        "priority": priorities(found, columns),
        "figures": by_row(figures, count),
        "team": by_row(team, count),
        "raters": np.where(found.bands == NO_BAND, 0, risks.raters)[columns].tolist(),
        "team_size": [len(risks.ratings)] * count,
    }
    return by_row(described, count)


def band_keys(model: RiskModel, found: Assessment, columns: Ints) -> list[str | None]:
    keys = [*(band.key for band in model.bands), None]  # NO_BAND is the last place
    return [keys[band] for band in found.bands[columns].tolist()]


def priorities(found: Assessment, columns: Ints) -> list[Priority]:
    rated = np.where(found.act_now, "act_now", "planned")
    return np.where(found.bands == NO_BAND, "unrated", rated)[columns].tolist()


def describe_today(evaluation: Evaluation, rows: Ints) -> list[Today]:
    model, standings = evaluation.panel.model, evaluation.standings
    today = standings.today.assessment
    after_action = standings.action != NONE
    ranked = np.where(after_action, evaluation.risk.scores, np.nan)
    described = {
        "place": today.places[rows].tolist(),
        "after_action": after_action[rows].tolist(),
        "change": directions(model, ranked[rows], today.scores[rows]),
        "raised": standings.raised[rows].tolist(),
    }
    risks = describe_risks(model, standings.today, rows)
    return [risk | more for risk, more in zip(risks, by_row(described, len(rows)), strict=True)]


def directions(model: RiskModel, before: Floats, after: Floats) -> list[Direction | None]:
    gain = after - before if model.low_is_urgent else before - after
    moves = [np.isnan(gain), gain > TOLERANCE, gain < -TOLERANCE]
    words: list[Direction | None] = [None, "better", "worse", "same"]
    return [words[each] for each in np.select(moves, range(3), 3).tolist()]


def count_today(rows: Sequence[FailureModeResult]) -> tuple[int, int, int]:
    """How many are "act now", stand on an action's ratings, and rest on only some raters."""
    standings = [row["today"] for row in rows]
    return (
        sum(each["priority"] == "act_now" for each in standings),
        sum(each["after_action"] for each in standings),
        sum(0 < each["raters"] < each["team_size"] for each in standings),
    )
