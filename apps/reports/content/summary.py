"""The findings in short: how many to act on, where they are, and the flagged failure modes."""

from collections import Counter
from typing import Literal

from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.figures import format_number
from apps.exchange.studyfile import schema
from apps.library.risk_models.base import WordedFactor, WordedModel
from apps.reports.content.bands import in_full, worst_today_first
from apps.reports.content.shared_actions import each_action_once
from apps.reports.content.tables import Cell, Column, Kind, Marked, Row, Table, Tone, Value
from apps.reports.subject import Subject
from apps.results.schema import FailureModeResult, Priority, Risk
from apps.results.wording import PRIORITY_LABELS, why_overlooked

_PRIORITIES: dict[Priority, Tone] = {"act_now": "danger", "planned": "plain", "unrated": "warning"}


def standing(risk: Risk, model: WordedModel) -> list[Value]:
    """Its band, and how many it rests on if not the whole team."""
    said = in_full(risk["band"], model)
    if 0 < risk["raters"] < risk["team_size"]:
        said.append(Marked(_("%(raters)d of %(team_size)d rated") % risk, "warning"))
    return said


def standing_today(row: FailureModeResult, subject: Subject) -> list[Value]:
    """A mild band never stands without what speaks against it."""
    said = standing(row["today"], subject.model)
    if row["overlooked"]:
        said.append(Marked(_("Overlooked"), "danger"))
    if row["ref"] in subject.refs_to_review:
        said.append(Marked(_("Review needed"), "danger"))
    return said


def score_kind(model: WordedModel) -> Kind:
    return (
        Kind.SCORE if model.figures else Kind.NUMBER if model.rules.has_own_levels else Kind.ROUGH
    )


def is_urgent(row: FailureModeResult) -> bool:
    return row["today"]["priority"] == "act_now"


def marks(row: FailureModeResult) -> list[Value]:
    possible = [
        (row["flagged"], Marked(_("Flagged"), "warning")),
        (row["disputed"], Marked(_("Disputed"), "muted")),
        (row["agreed"], Marked(_("Agreed rating"), "strong")),
    ]
    return [mark for applies, mark in possible if applies]


def headline_figures(subject: Subject) -> list[tuple[Marked, int]]:
    counts = subject.result["counts"]
    today = Counter(row["today"]["priority"] for _mode, row in subject.ranking)
    overlooked = counts["overlooked"]
    actions = [each.action for each in each_action_once(subject.study.failure_modes)]
    return [
        (Marked(_("Failure modes"), "plain"), counts["failure_modes"]),
        *(
            (Marked(PRIORITY_LABELS[key], tone), today[key])
            for key, tone in _PRIORITIES.items()
            if key != "planned" or not subject.model.has_graded_bands
        ),
        (Marked(_("Flagged"), "warning"), counts["flagged"]),
        *([(Marked(_("Overlooked"), "danger"), overlooked)] if overlooked else []),
        (Marked(_("Disputed"), "plain"), counts["disputed"]),
        (Marked(_("Actions open"), "plain"), sum(a.status in Action.UNFINISHED for a in actions)),
        (Marked(_("Actions done"), "success"), sum(a.status in Action.FINISHED for a in actions)),
    ]


def figures_note(subject: Subject) -> str:
    counts = subject.result["counts"]
    if not counts["rated_again"]:
        return _("Priorities are counted as the team last rated them.")
    return (
        _(
            "Priorities are counted as the team last rated them, in a round or after an action. "
            "“Act now” before actions: %(act_now)d. Still “act now”: %(act_now_today)d."
        )
        % counts
    )


def greatest_risks(subject: Subject, most: int) -> Table:
    """Under graded bands: the worst today, and every one that is "act now" beyond `most`."""
    model = subject.model
    columns = [
        Column(_("No."), Kind.LABEL),
        Column(_("Failure mode")),
        Column(_("Band"), Kind.LABEL),
        Column(_("What it asks for")),
        *(
            Column(factor.name, Kind.TEXT if model.rules.has_own_levels else Kind.ROUGH, _("Team"))
            for factor in model.factors
        ),
        Column(model.score_name, score_kind(model)),
    ]

    def level(factor: WordedFactor, value: float | None) -> Cell:
        if not model.rules.has_own_levels:  # a mean, which lies between the levels
            return value
        found = next((each for each in factor.levels if each.value == value), None)
        return f"{found.label} · {found.description}" if found and found.description else value

    def line(row: FailureModeResult) -> Row:
        today = row["today"]
        flag: list[Value] = [Marked(_("Flagged"), "warning")] if row["flagged"] else []
        cells: list[Cell] = [
            *(row["ref"], row["name"], [*standing_today(row, subject), *flag]),
            str(model.bands[today["band"] or ""].response),
            *(level(factor, today["team"][factor.key]) for factor in model.factors),
            today["score"],
        ]
        return Row(cells, is_urgent(row))

    rated = [row for row in worst_today_first(subject) if row["today"]["band"]]
    rows = [line(row) for place, row in enumerate(rated) if place < most or is_urgent(row)]
    return Table(first_of(_("The greatest risks today"), len(rows), len(rated)), columns, rows)


def first_of(title: str, shown: int, total: int) -> str:
    if total <= shown:
        return title
    names = {"title": title, "shown": shown, "total": total}
    return _("%(title)s: the first %(shown)d of %(total)d") % names


def before_and_after(subject: Subject) -> Table:
    model, before, today = subject.model, _("Before the actions"), _("Today")
    columns = [Column(_("No."), Kind.LABEL), Column(_("Failure mode"))]
    for group in (before, today):
        columns += [Column(model.score_name, group=group), Column(_("Band"), Kind.LABEL, group)]

    def working(team: dict[str, float | None], score: float | str | None) -> str:
        values = [team[factor.key] or 0 for factor in model.factors]
        return "" if score is None else model.arithmetic(values, score)

    rows = [
        Row(
            [
                *(mode.ref, mode.name),
                working(row["team"], row["risk"]["score"]),
                in_full(row["risk"]["band"], model),
                working(row["today"]["team"], row["today"]["score"]),
                standing_today(row, subject),
            ],
            is_urgent(row),
        )
        for mode, row in subject.ranking
        if row["today"]["after_action"]
    ]
    return Table(_("Before and after the actions"), columns, rows)


def flagged_hazards(subject: Subject) -> Table:
    note = _(
        "At least one member rated the severity %(value)s or more. "
        "Such a failure mode needs a response whatever its rank."
    ) % {"value": format_number(subject.result["settings"]["flag_from"])}
    return _to_answer(subject, "flagged", _("Flagged failure modes"), note)


def overlooked_hazards(subject: Subject) -> Table:
    note = _("A second opinion finds these grave. Each needs a decision, as “act now” does.")
    return _to_answer(subject, "overlooked", _("Overlooked failure modes"), note)


def _to_answer(
    subject: Subject, mark: Literal["flagged", "overlooked"], title: str, note: str
) -> Table:
    model, explained = subject.model, mark == "overlooked"
    columns = [
        Column(_("No."), Kind.LABEL),
        Column(_("Failure mode")),
        Column(_("Rank"), Kind.NUMBER),
        Column(_("Priority"), Kind.LABEL),
        *([Column(_("Reason"))] if explained else []),
        Column(_("Response")),
    ]
    rows = [
        Row(
            [
                *(mode.ref, mode.name, row["risk"]["rank"], standing_today(row, subject)),
                *([why_overlooked(row, model)] if explained else []),
                _answers(subject, mode, row),
            ],
            is_urgent(row),
        )
        for mode, row in subject.ranking
        if row[mark]
    ]
    return Table(title, columns, rows, note)


def _answers(subject: Subject, mode: schema.FailureMode, row: FailureModeResult) -> list[Value]:
    answers: list[Value] = [a.text for a in mode.actions if a.status != "dropped"]
    answers += [
        _("Risk accepted by %(name)s") % {"name": each.accepted_by}
        for each, state in zip(mode.acceptances, row["acceptances"], strict=True)
        if subject.is_in_force(each, state)
    ]
    return answers or [Marked(_("No action, and the risk is not accepted"), "danger")]
