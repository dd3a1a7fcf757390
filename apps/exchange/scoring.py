"""Scoring a study file without a database."""

from collections.abc import Iterable, Mapping

from apps.exchange.studyfile import schema
from apps.exchange.studyfile.levels import Positions
from apps.results.document import Labels, build_document
from apps.results.schema import Document
from apps.scoring import inputs


def score_study(study: schema.StudyFile) -> Document:
    """The result document that the same study would get as a project."""
    own_criteria = [*study.action_criteria, *study.competence_criteria]
    labels = Labels(
        members=[member.name for member in study.members],
        names=[mode.name for mode in study.failure_modes],
        items=[mode.item for mode in study.failure_modes],
        actions=[action.text for mode in study.failure_modes for action in mode.actions],
        experts=[expert.name for expert in study.experts],
        criteria={each.key: each.name for each in own_criteria if each.name},
    )
    return build_document(scoring_inputs(study), labels)


def scoring_inputs(study: schema.StudyFile) -> inputs.Study:
    scale, modes = study.worded_scale, study.failure_modes
    criteria = [criterion.key for criterion in study.worded_action_criteria]
    planned = [action for mode in modes for action in mode.actions]
    rows = [row for row, mode in enumerate(modes) for _action in mode.actions]
    actions = inputs.Actions.blank(len(study.members), rows, len(criteria))
    ratings = inputs.blank_ratings(len(study.members), len(modes))
    positions, shortlist = Positions(scale), study.shortlist

    def fill(
        table: inputs.Ints, key: str, given: Iterable[Mapping[str, schema.Levels | None]]
    ) -> None:
        for row, by_member in enumerate(given):
            if rating := by_member.get(key):
                table[row] = [position or inputs.MISSING for position in positions(rating)]

    for index, member in enumerate(study.members):
        fill(ratings[index], member.id, (mode.ratings for mode in modes))
        fill(actions.ratings_after[index], member.id, (a.revealed_ratings_after for a in planned))
        for row, action in enumerate(planned):
            if scores := action.ratings.get(member.id):
                actions.scores[index, row] = [scores.get(key) for key in criteria]
    actions.dropped[:] = [action.status == "dropped" for action in planned]

    return inputs.Study(
        settings=inputs.Settings(**study.settings.model_dump() | {"rating_scale": scale.numbers}),
        members=[
            inputs.Member(
                member.id,
                member.weight,
                member.competence,
                member.factor_comparisons,
                member.action_comparisons,
                [each for each in member.failure_mode_comparisons if shortlist >= {*each[:2]}],
            )
            for member in study.members
        ],
        refs=[mode.ref for mode in modes],
        ratings=ratings,
        actions=actions,
        experts=[expert.competence_comparisons for expert in study.experts],
        shortlist=[mode.ref for mode in modes if mode.ref in shortlist],
        action_criteria=criteria,
        competence_criteria=[criterion.key for criterion in study.worded_competence_criteria],
    )
