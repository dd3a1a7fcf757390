"""Members' answers laid side by side, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from apps.library.definitions import WordedScale
from apps.rating.questions import Option, Question
from apps.rating.selectors import Ballot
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


def factor_table(
    ballots: Sequence[Ballot], questions: Sequence[Question], scale: WordedScale
) -> FactorTable:
    """A line for each rater, with the rating that counts."""
    numbers = scale.numbers
    value_of = {level.rating: level.value for level in scale.levels}
    gaps, extremes = [], {}
    for question in questions:
        answers = [ballot.values[question.key] for ballot in ballots if ballot.counts]
        given = [value_of[answer] for answer in answers if answer is not None] or [0]
        size = max(given) - min(given)
        gaps.append(Gap(question, size, size >= numbers.dispute_gap - TOLERANCE))
        extremes[question.key] = (min(given), max(given)) if gaps[-1].is_disputed else ()

    def cell(question: Question, own: Sequence[Ballot]) -> Cell:
        answer = _option(question, own[-1])
        earlier = _option(question, own[-2]) if len(own) > 1 else None
        value = value_of.get(own[-1].values[question.key])
        return Cell(
            question,
            answer,
            earlier if earlier != answer else None,
            is_flagged=question.key == "S" and value is not None and value >= numbers.flag_from,
            is_extreme=value in extremes[question.key],
        )

    lines = [
        Line(own[-1], [cell(q, own) for q in questions], [ballot for ballot in own if ballot.note])
        for own in _by_rater(ballots)
    ]
    return FactorTable(lines, gaps)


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
