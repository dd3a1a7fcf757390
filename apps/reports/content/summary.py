"""The findings in short: how many to act on, where they are, and the flagged failure modes."""

from collections import Counter, defaultdict

from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.figures import format_number
from apps.library.risk_models.base import WordedModel
from apps.reports.content.tables import Cell, Column, Kind, Marked, Row, Table, Tone, Value
from apps.reports.subject import Subject
from apps.results.schema import FailureModeResult, Priority, Risk
from apps.results.wording import PRIORITY_LABELS

PRIORITIES: dict[Priority, Tone] = {"act_now": "danger", "planned": "plain", "unrated": "warning"}


def priority(key: Priority) -> Marked:
    return Marked(PRIORITY_LABELS[key], PRIORITIES[key])


def standing(risk: Risk, model: WordedModel) -> list[Value]:
    """Its priority, its band if that says more, and how many it rests on if not the whole team."""
    said: list[Value] = [priority(risk["priority"])]
    if (
        risk["band"]
        and (band := model.bands[risk["band"]].name) != PRIORITY_LABELS[risk["priority"]]
    ):
        said.append(str(band))
    if 0 < risk["raters"] < risk["team_size"]:
        said.append(Marked(_("%(raters)d of %(team_size)d rated") % risk, "warning"))
    return said


def score_kind(model: WordedModel) -> Kind:
    return (
        Kind.SCORE if model.figures else Kind.NUMBER if model.rules.has_own_levels else Kind.ROUGH
    )


def is_urgent(row: FailureModeResult) -> bool:
    return row["today"]["priority"] == "act_now"


def marks(row: FailureModeResult) -> list[Value]:
    flagged: list[Value] = [Marked(_("Flagged"), "warning")] if row["flagged"] else []
    return [*flagged, Marked(_("Disputed"), "muted")] if row["disputed"] else flagged


def headline_figures(subject: Subject) -> list[tuple[Marked, int]]:
    counts = subject.result["counts"]
    today = Counter(row["today"]["priority"] for _mode, row in subject.ranking)
    actions = [action for mode in subject.study.failure_modes for action in mode.actions]
    return [
        (Marked(_("Failure modes"), "plain"), counts["failure_modes"]),
        *((priority(key), today[key]) for key in PRIORITIES),
        (Marked(_("Flagged"), "warning"), counts["flagged"]),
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


def priorities_by_item(subject: Subject) -> list[tuple[str, list[int]]]:
    """Counts in the order of PRIORITIES; the item with most to act on comes first."""
    items: dict[str, Counter[str]] = defaultdict(Counter)
    for mode, row in subject.ranking:
        items[mode.item or _("No item")][row["today"]["priority"]] += 1
    counts = [(item, [counter[key] for key in PRIORITIES]) for item, counter in items.items()]
    return sorted(counts, key=lambda pair: pair[1], reverse=True)


def flagged_hazards(subject: Subject) -> Table:
    columns = [
        Column(_("No."), Kind.LABEL),
        Column(_("Failure mode")),
        Column(_("Rank"), Kind.NUMBER),
        Column(_("Priority"), Kind.LABEL),
        Column(_("Response")),
    ]
    rows = []
    for mode, row in subject.ranking:
        if row["flagged"]:
            answers: list[Value] = [a.text for a in mode.actions if a.status != "dropped"]
            answers += [
                _("Risk accepted by %(name)s") % {"name": each.accepted_by}
                for each, state in zip(mode.acceptances, row["acceptances"], strict=True)
                if subject.is_in_force(each, state)
            ]
            answers = answers or [Marked(_("No action, and the risk is not accepted"), "danger")]
            cells: list[Cell] = [mode.ref, mode.name, row["risk"]["rank"]]
            rows.append(
                Row([*cells, standing(row["today"], subject.model), answers], is_urgent(row))
            )
    note = _(
        "At least one member rated the severity %(value)s or more. "
        "Such a failure mode needs a response whatever its rank."
    ) % {"value": format_number(subject.result["settings"]["flag_from"])}
    return Table(_("Flagged failure modes"), columns, rows, note)
