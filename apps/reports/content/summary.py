"""The findings in short: how many to act on, where they are, and the flagged hazards."""

from collections import Counter, defaultdict

from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.reports.content.tables import Column, Kind, Marked, Row, Table, Tone, Value
from apps.reports.subject import Subject
from apps.results.plan import count_still_urgent
from apps.results.schema import FailureModeResult, Priority
from apps.results.wording import PRIORITY_LABELS, format_number

PRIORITIES: dict[Priority, Tone] = {"act_now": "danger", "planned": "plain", "unrated": "warning"}


def priority(key: Priority) -> Marked:
    return Marked(PRIORITY_LABELS[key], PRIORITIES[key])


def marks(row: FailureModeResult) -> list[Value]:
    flagged: list[Value] = [Marked(_("Flagged"), "warning")] if row["flagged"] else []
    return [*flagged, Marked(_("Disputed"), "muted")] if row["disputed"] else flagged


def headline_figures(subject: Subject) -> list[tuple[Marked, int]]:
    counts = subject.result["counts"]
    actions = [action for mode in subject.study.failure_modes for action in mode.actions]
    return [
        (Marked(_("Failure modes"), "plain"), counts["failure_modes"]),
        *((priority(key), counts[key]) for key in PRIORITIES),
        (Marked(_("Flagged"), "warning"), counts["flagged"]),
        (Marked(_("Disputed"), "plain"), counts["disputed"]),
        (Marked(_("Actions open"), "plain"), sum(a.status in Action.UNFINISHED for a in actions)),
        (Marked(_("Actions done"), "success"), sum(a.status in Action.FINISHED for a in actions)),
    ]


def figures_note(subject: Subject) -> str:
    if not any(subject.latest_after.values()):
        return _("Priorities are counted as the team rated them before any action.")
    left = count_still_urgent(
        (row, subject.latest_after[mode.ref]) for mode, row in subject.ranking
    )
    return _(
        "Priorities are counted as the team rated them before any action. "
        "Still “act now” after the actions that were done and rated again: %(count)d."
    ) % {"count": left}


def priorities_by_item(subject: Subject) -> list[tuple[str, list[int]]]:
    """Counts in the order of PRIORITIES; the item with most to act on comes first."""
    items: dict[str, Counter[str]] = defaultdict(Counter)
    for mode, row in subject.ranking:
        items[mode.item or _("No item")][row["priority"]] += 1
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
                for each in mode.acceptances
                if each.accepted_on <= subject.as_of <= each.until
            ]
            answers = answers or [Marked(_("No action, and the risk is not accepted"), "danger")]
            cells = [mode.ref, mode.name, row["ranks"]["rpn3"], priority(row["priority"])]
            rows.append(Row([*cells, answers], row["priority"] == "act_now"))
    note = _(
        "At least one member rated the severity %(value)s or more. "
        "Such a hazard needs a response whatever its rank."
    ) % {"value": format_number(subject.result["settings"]["flag_from"])}
    return Table(_("Flagged hazards"), columns, rows, note)
