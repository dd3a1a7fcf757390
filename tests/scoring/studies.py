"""Studies for the scoring tests, built without the rest of the product."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from apps.scoring.inputs import MISSING, Actions, Member, Settings, Study, blank_ratings
from apps.scoring.scales import ACTION_CRITERIA, FACTORS, RATING_SCALES

ROOT = Path(__file__).parents[2]


def case(name):
    data = json.loads((ROOT / f"apps/exchange/examples/{name}.json").read_text("utf-8"))
    scale = RATING_SCALES[data["settings"]["rating_scale"]]
    positions = {level.key: position for position, level in enumerate(scale.levels, 1)}
    keys, modes = [member["id"] for member in data["members"]], data["failure_modes"]
    planned = [(row, a) for row, mode in enumerate(modes) for a in mode.get("actions", [])]
    ratings = blank_ratings(len(keys), len(modes))
    actions = Actions.blank(len(keys), [row for row, _ in planned], len(ACTION_CRITERIA))
    for member, key in enumerate(keys):
        for row, mode in enumerate(modes):
            ratings[member, row] = [positions[str(mode["ratings"][key][f])] for f in FACTORS]
        for index, (_, action) in enumerate(planned):
            actions.scores[member, index] = [action["ratings"][key][c] for c in ACTION_CRITERIA]
    return Study(
        settings=Settings(**{**data["settings"], "rating_scale": scale}),
        members=[
            Member(m["id"], **{k: v for k, v in m.items() if k not in ("id", "name")})
            for m in data["members"]
        ],
        refs=[mode["ref"] for mode in modes],
        ratings=ratings,
        actions=actions,
        experts=[expert["competence_comparisons"] for expert in data.get("experts", [])],
    )


def expected(name, column):
    with (ROOT / f"tests/cases/{name}.expected.csv").open(encoding="utf-8") as file:
        return [float(row[column]) for row in csv.DictReader(file)]


def right_risks(name, risk_model):
    with (ROOT / f"tests/cases/{name}.risk.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["risk_model"] == risk_model]


def study_of(ratings, members=None, action_rows=(), **settings):
    """`ratings[member][row]` is (O, S, D), with 0 for a gap."""
    ratings = np.array(ratings, dtype=np.int16)
    count, rows = ratings.shape[:2]
    return Study(
        settings=Settings(**settings),
        members=members or [Member(f"M{n}") for n in range(1, count + 1)],
        refs=[str(row) for row in range(1, rows + 1)],
        ratings=ratings,
        actions=Actions.blank(count, action_rows, len(ACTION_CRITERIA)),
    )


def with_settings(study, **changes):
    return replace(study, settings=replace(study.settings, **changes))


def with_row(study, rating, ref="new"):
    ratings = np.pad(study.ratings, ((0, 0), (0, 1), (0, 0)), constant_values=MISSING)
    ratings[:, -1] = rating
    return replace(study, refs=[*study.refs, ref], ratings=ratings)


def with_members(study, chosen):
    actions = study.actions
    return replace(
        study,
        members=[study.members[index] for index in chosen],
        ratings=study.ratings[chosen],
        actions=replace(
            actions, scores=actions.scores[chosen], ratings_after=actions.ratings_after[chosen]
        ),
    )


def caveat(evaluation, code):
    return next((found for found in evaluation.caveats if found["code"] == code), None)
