"""Scoring a study file without a database."""

from collections.abc import Mapping, Sequence

import numpy as np

from apps.exchange.studyfile import schema
from apps.exchange.studyfile.levels import Positions
from apps.projects.competence import needs_retraining
from apps.projects.namesakes import labels_of
from apps.results.document import Labels, build_document
from apps.results.schema import StudyResult
from apps.scoring import inputs


def score_study(study: schema.StudyFile) -> StudyResult:
    """The result document that the same study would get as a project."""
    own_criteria = [*study.action_criteria, *study.competence_criteria]
    names = labels_of(study.people)
    labels = Labels(
        members=[names[member.id] for member in study.members],
        names=[mode.name for mode in study.failure_modes],
        items=[mode.item for mode in study.failure_modes],
        actions=[action.text for mode in study.failure_modes for action in mode.actions],
        experts=[expert.name for expert in study.experts],
        criteria={each.key: each.name for each in own_criteria if each.name},
    )
    return build_document(scoring_inputs(study), labels)


def scoring_inputs(study: schema.StudyFile) -> inputs.Study:
    model, modes = study.worded_model, study.failure_modes
    criteria = [criterion.key for criterion in study.worded_action_criteria]
    planned = [action for mode in modes for action in mode.actions]
    rows = [row for row, mode in enumerate(modes) for _action in mode.actions]
    actions = inputs.Actions.blank(len(study.members), rows, len(criteria), len(model.factors))
    positions, shortlist = Positions(model), study.shortlist
    for column, action in enumerate(planned):
        if after := action.revealed_ratings_after:
            actions.ratings_after[:, column] = _by_member(study, positions, after)
    for index, member in enumerate(study.members):
        for row, action in enumerate(planned):
            if scores := action.ratings.get(member.id):
                actions.scores[index, row] = [scores.get(key) for key in criteria]
    history = _history(study, positions, planned)
    actions.dropped[:] = [action.status == "dropped" for action in planned]

    return inputs.Study(
        settings=model.settings,
        members=[
            inputs.Member(
                member.id,
                member.weight,
                member.competence,
                member.factor_comparisons,
                member.action_comparisons,
                [each for each in member.failure_mode_comparisons if shortlist >= {*each[:2]}],
                failed_test=needs_retraining(member),
            )
            for member in study.members
        ],
        refs=[mode.ref for mode in modes],
        ratings=history.latest_ratings((len(study.members), len(modes), len(model.factors))),
        history=history,
        actions=actions,
        experts=[expert.competence_comparisons for expert in study.experts],
        shortlist=[mode.ref for mode in modes if mode.ref in shortlist],
        action_criteria=criteria,
        competence_criteria=[criterion.key for criterion in study.worded_competence_criteria],
    )


def _history(
    study: schema.StudyFile, positions: Positions, actions: Sequence[schema.Action]
) -> inputs.History:
    siblings = inputs.siblings_of([mode.failure for mode in study.failure_modes])
    return inputs.History(
        rounds=_rounds(study, positions),
        joined_at={n: m.joined_at for n, m in enumerate(study.failure_modes) if m.joined_at},
        finished_at={n: each.finished_at for n, each in enumerate(actions) if each.finished_at},
        revealed_at={n: each.revealed_at for n, each in enumerate(actions) if each.revealed_at},
        earlier_reratings=[
            inputs.EarlierRerating(n, each.revealed_at, _by_member(study, positions, each.ratings))
            for n, action in enumerate(actions)
            for each in action.earlier_ratings_after
            if each.revealed_at
        ],
        acceptances=[
            inputs.Acceptance(row, each.given_at, each.followed_at, each.accepted_risk)
            for row, mode in enumerate(study.failure_modes)
            for each in mode.acceptances
            if each.given_at
        ],
        agreed=[
            inputs.AgreedRating(
                row, positions(each), each.agreed_at, end, siblings[row], bool(each.severity_only)
            )
            for row, mode in enumerate(study.failure_modes)
            for each, end in mode.agreed_ratings
            if each.agreed_at
        ],
    )


def _rounds(study: schema.StudyFile, positions: Positions) -> list[inputs.RoundRatings]:
    rounds = study.rounds or [schema.Round(number=1)]
    places = {member.id: place for place, member in enumerate(study.members)}
    cells: dict[int, list[int]] = {each.number: [] for each in rounds}
    first, width = rounds[0].number, 3 + len(positions.by_factor)
    for row, mode in enumerate(study.failure_modes):
        for key, rating in mode.ratings.items():
            if rating and key in places:
                for each in (*rating.earlier, rating) if rating.earlier else (rating,):
                    cells[each.round or first] += (
                        places[key],
                        row,
                        bool(each.severity_only),
                        *positions(each),
                    )
    tables = (np.array(cells[each.number], dtype=np.int32).reshape(-1, width) for each in rounds)
    return [
        inputs.RoundRatings(
            each.revealed_at, table[:, 0], table[:, 1], table[:, 3:], table[:, 2] > 0
        )
        for each, table in zip(rounds, tables, strict=True)
    ]


def _by_member(
    study: schema.StudyFile, positions: Positions, given: Mapping[str, schema.Levels | None]
) -> inputs.Ints:
    ratings = [positions(given.get(member.id)) for member in study.members]
    return np.array(ratings, dtype=np.int16).reshape(-1, len(positions.by_factor))
