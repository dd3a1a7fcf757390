"""The action plan and the accepted risks."""

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from apps.actions.models import Action
from apps.exchange.studyfile import schema
from apps.library.risk_models.base import WordedModel
from apps.projects.namesakes import labels_of
from apps.reports.content.bands import badge
from apps.reports.content.shared_actions import each_action_once
from apps.reports.content.summary import is_urgent, score_kind, standing, standing_today
from apps.reports.content.tables import Cell, Column, Kind, Marked, Row, Table, Value, pictures
from apps.reports.subject import Subject
from apps.results.methods import METHOD_NAMES
from apps.results.schema import AcceptanceResult, ActionResult
from apps.scoring.methods import BURDEN


class ActionCells:
    def __init__(self, subject: Subject) -> None:
        self.today, self.model = subject.as_of, subject.model
        self.names = labels_of(subject.study.people)

    def owner(self, action: schema.Action) -> str:
        return self.names[action.owner] if action.owner else action.owner_name

    def status(self, action: schema.Action) -> Value:
        label = str(Action.Status(action.status).label)
        if action.status in Action.UNFINISHED and action.due_on and action.due_on < self.today:
            return Marked(_("%(status)s, overdue") % {"status": label}, "danger")
        return Marked(label, "success") if action.status in Action.FINISHED else label

    def after(self, action: schema.Action, scores: ActionResult) -> list[Cell]:
        if scores["priority_after"] == "unrated":
            return [None] * (len(self.model.figures) + 2)
        after = scores["after"]
        verdict = standing(after, self.model)
        if action.status not in Action.FINISHED:
            verdict.append(Marked(_("Forecast"), "warning"))
        return [*(after["figures"][key] for key in self.model.figures), after["score"], verdict]


def after_title(score: StrOrPromise) -> str:
    return _("%(score)s after") % {"score": score}


def burden_name(model: WordedModel) -> StrOrPromise:
    return METHOD_NAMES[BURDEN] if model.figures else _("Burden")


def action_plan(subject: Subject, *, stacked: bool = False) -> Table:
    """`stacked` is for paper, which also has the band before and the evidence's photos."""
    model, kind = subject.model, score_kind(subject.model)
    columns = [
        Column(_("No."), Kind.LABEL),
        Column(_("Failure mode")),
        Column(_("Priority today"), Kind.LABEL),
        Column(_("Action")),
        Column(_("Also covers"), beneath=True),
        Column(_("Kind of control"), Kind.LABEL, beneath=True),
        Column(_("Temporary precaution"), beneath=True),
        Column(_("Evidence and notes"), beneath=True),
        Column(_("Evidence PDFs"), beneath=True),
        Column(_("Why it was dropped"), beneath=True),
        *([Column("", beneath=True)] if stacked else []),
        Column(burden_name(model), Kind.SCORE, optional=not model.figures),
        Column(_("%(score)s before") % {"score": model.score_name}, kind),
        *([Column(_("Band before"), Kind.LABEL, optional=True)] if stacked else []),
        Column(_("Owner"), Kind.LABEL),
        Column(_("Start"), Kind.DATE),
        Column(_("Due"), Kind.DATE),
        Column(_("Status"), Kind.LABEL),
        Column(_("Done on"), Kind.DATE, beneath=True),
        Column(_("Next check"), Kind.DATE),
        Column(_("Days between checks"), Kind.NUMBER, beneath=True),
        Column(_("Months between checks"), Kind.NUMBER, beneath=True),
        *(Column(after_title(name), kind) for name in (*model.figures.values(), model.score_name)),
        Column(_("Priority after"), Kind.LABEL, optional=True),
    ]
    cells, rows = ActionCells(subject), []
    planned = each_action_once(mode for mode, _row in subject.ranking)
    covered = {action.group: modes for action, modes in planned if action.group}
    for mode, row in subject.ranking:
        for own, scores in zip(mode.actions, row["actions"], strict=True):
            first, *others = covered[own.group] if own.group else [mode]
            action = own if first is mode else _pointing_to(first, own)
            also = "; ".join(f"{each.ref} · {each.name}" for each in others if first is mode)
            pdfs = "; ".join(each.name for each in action.documents)
            control = str(Action.Control(action.control).label) if action.control else ""
            before = scores.get("before", row["today"])
            band = badge(before["band"], model) if "before" in scores else None
            line: list[Cell] = [
                *(mode.ref, mode.name, standing_today(row, subject)),
                *(
                    action.text,
                    also,
                    control,
                    action.precaution,
                    action.notes,
                    pdfs,
                    action.drop_reason,
                ),
                *([pictures(action.photos if subject.photos else [])] if stacked else []),
                *(scores["burden"], before["score"], *([band] if stacked else [])),
                cells.owner(action),
                *(action.start_on, action.due_on, cells.status(action), action.done_on),
                *(
                    action.next_check_on,
                    action.check_every_days,
                    action.check_every_months,
                    *cells.after(action, scores),
                ),
            ]
            urgent = is_urgent(row) and not scores["dropped"]
            rows.append((scores["dropped"], Row(line, urgent)))
    rows.sort(key=lambda pair: pair[0])
    note = _(
        "In the order of work, with dropped actions last. Before is the failure mode's score just "
        "before the action was done, or else today's."
    )
    return Table(_("Action plan"), columns, [row for _order, row in rows], note)


def _pointing_to(first: schema.FailureMode, action: schema.Action) -> schema.Action:
    """A further row of a shared action keeps only what explains its own scores."""
    text = _("Shares the action shown under %(ref)s") % {"ref": first.ref}
    return schema.Action.model_construct(text=text, status=action.status, due_on=action.due_on)


def accepted_risks(subject: Subject) -> Table:
    columns = [
        Column(_("No."), Kind.LABEL),
        Column(_("Failure mode")),
        Column(_("Accepted by"), Kind.LABEL),
        Column(_("Reason")),
        Column(_("Accepted on"), Kind.DATE),
        Column(_("Until"), Kind.DATE),
        Column(_("Status"), Kind.LABEL),
    ]

    def status(acceptance: schema.Acceptance, state: AcceptanceResult) -> Value:
        if state["lapsed"]:
            return Marked(_("Lapsed: the risk has grown"), "danger")
        if acceptance.until < subject.as_of:
            return Marked(_("Expired"), "danger")
        return _("In force") if acceptance.accepted_on <= subject.as_of else _("Not yet in force")

    rows = [
        Row(
            [
                *(mode.ref, mode.name, each.accepted_by, each.reason),
                *(each.accepted_on, each.until, status(each, state)),
            ]
        )
        for mode, row in subject.ranking
        for each, state in zip(mode.acceptances, row["acceptances"], strict=True)
    ]
    return Table(_("Accepted risks"), columns, rows)
