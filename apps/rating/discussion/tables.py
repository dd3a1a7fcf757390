"""Members' answers laid side by side, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from apps.library.risk_models.base import WordedModel
from apps.projects.models import AgreedRating
from apps.rating.questions import Option, Question
from apps.rating.selectors import Ballot
from apps.scoring.inputs import MISSING
from apps.scoring.ranking import TOLERANCE


@dataclass(frozen=True)
class Cell:
    question: Question
    answer: Option | None
    earlier: Option | None = None
    """The same person's answer in their round before, if it differs."""
    is_flagged: bool = False
    is_extreme: bool = False
    """It is the highest or the lowest answer on a disputed factor."""


@dataclass(frozen=True)
class Line:
    ballot: Ballot
    cells: list[Cell]
    notes: list[Ballot]
    """This person's ballots that have a note, of every round."""


@dataclass(frozen=True)
class Gap:
    question: Question
    size: float
    is_disputed: bool


@dataclass(frozen=True)
class FactorTable:
    lines: list[Line]
    gaps: list[Gap]
    agreed: AgreedRating | None
    agreed_cells: list[Cell]


def factor_table(
    ballots: Sequence[Ballot],
    questions: Sequence[Question],
    model: WordedModel,
    agreed: AgreedRating | None = None,
) -> FactorTable:
    """A line for each rater, with their latest rating. An agreed rating ends the dispute."""
    rules, raters = model.rules, list(_by_rater(ballots))
    positions = np.array(
        [
            [f.position_of(own[-1].values[f.key]) or MISSING for f in model.factors]
            for own in raters
        ],
        dtype=np.int16,
    ).reshape(len(raters), len(questions))
    sizes = np.nan_to_num(rules.spread(positions)).tolist()
    gaps = [
        Gap(question, size, not agreed and size >= rules.dispute_gap - TOLERANCE)
        for question, size in zip(questions, sizes, strict=True)
    ]
    flagged = rules.flagged(positions[np.newaxis])

    def cell(row: int, column: int) -> Cell:
        question, own, given = questions[column], raters[row], positions[:, column]
        answer = _option(question, own[-1])
        earlier = _option(question, own[-2]) if len(own) > 1 else None
        extremes = (given[given != MISSING].min(), given.max()) if gaps[column].is_disputed else ()
        return Cell(
            question,
            answer,
            earlier if earlier != answer else None,
            is_flagged=column == rules.severity and bool(flagged[row]),
            is_extreme=given[row] in extremes,
        )

    lines = [
        Line(own[-1], [cell(row, n) for n in range(len(gaps))], [each for each in own if each.note])
        for row, own in enumerate(raters)
    ]
    return FactorTable(
        lines, gaps, agreed, _agreed_cells(agreed, questions, model) if agreed else []
    )


def _agreed_cells(
    agreed: AgreedRating, questions: Sequence[Question], model: WordedModel
) -> list[Cell]:
    positions = [getattr(agreed, factor.field) for factor in model.factors]
    is_grave = bool(model.rules.flagged(np.array([[positions]]))[0])
    return [
        Cell(question, question.options[at - 1], is_flagged=is_grave and n == model.rules.severity)
        for n, (question, at) in enumerate(zip(questions, positions, strict=True))
    ]


def plain_lines(ballots: Sequence[Ballot], questions: Sequence[Question]) -> list[Line]:
    """A line for each ballot, with nothing marked."""
    return [
        Line(ballot, [Cell(q, _option(q, ballot)) for q in questions], []) for ballot in ballots
    ]


def _option(question: Question, ballot: Ballot) -> Option | None:
    answer = ballot.values[question.key]
    return next((option for option in question.options if option.value == answer), None)


def _by_rater(ballots: Sequence[Ballot]) -> Iterator[Sequence[Ballot]]:
    """Names may repeat, but each rater's ballots end with the one that counts."""
    ends = [index + 1 for index, ballot in enumerate(ballots) if ballot.counts]
    return (ballots[start:end] for start, end in pairwise([0, *ends]))
