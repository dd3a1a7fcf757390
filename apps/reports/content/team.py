"""Who took part, and how much each voice and each factor counts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

from django.utils.translation import gettext as _

from apps.exchange.studyfile import schema
from apps.projects.models import Member
from apps.projects.namesakes import labels_of
from apps.reports.content.tables import Cell, Column, Kind, Marked, Row, Table
from apps.reports.subject import Subject
from apps.results.wording import MEMBER_BASIS_SENTENCES
from apps.worksheets.reading.study import TEAM

LONGEST_SHORT_NAME = 5


def short_names(study: schema.StudyFile) -> dict[str, str]:
    """What stands beside a rating in print: the member's id or, if some are long, a number."""
    keys = [member.id for member in study.members]
    fit = all(len(key) <= LONGEST_SHORT_NAME and key.isprintable() for key in keys)
    fit = fit and TEAM not in keys  # an import's own word, which is in no reader's language
    return {key: key if fit else f"#{number}" for number, key in enumerate(keys, start=1)}


def team(subject: Subject) -> Table:
    study, names = subject.study, short_names(subject.study)
    columns = [
        Column(_("Short name"), Kind.LABEL),
        Column(_("Name")),
        Column(_("Job title")),
        Column(_("Certificate number"), Kind.LABEL),
        Column(_("Part in the assessment")),
    ]

    def part(person: schema.Member) -> str:
        parts = [str(Member.Role(person.role).label)]
        parts += [_("rates")] if person.id in names else []
        return ", ".join([*parts, _("approves")] if person.approver else parts)

    rows = [
        Row([names.get(p.id), p.name, p.title, p.certificate_number, part(p)]) for p in study.people
    ]
    weighs = _("Expert who weighed the competence criteria")
    rows += [Row([None, expert.name, None, None, weighs]) for expert in study.experts]
    return Table(_("Team"), columns, rows)


def member_weights(subject: Subject) -> Table:
    weights = subject.result["weights"]
    # Competence scores would tell whose weight is whose.
    explained = weights["member_basis"] == "competence" and not subject.study.anonymous
    criteria = subject.study.worded_competence_criteria if explained else ()
    columns = [
        Column(_("Member")),
        Column(_("Weight"), Kind.SCORE),
        *(Column(each.name, Kind.NUMBER, _("Competence, from 1 to 5")) for each in criteria),
    ]
    rows = [
        Row([name, weight, *(member.competence.get(each.key) for each in criteria)])
        for name, member, weight in _raters(subject)
    ]
    if criteria:
        shares = [weights["competence"][each.key] for each in criteria]
        rows.append(Row([Marked(_("Weight of the criterion"), "strong"), None, *shares]))
    note = str(MEMBER_BASIS_SENTENCES[weights["member_basis"]])
    return Table(_("Member weights"), columns, rows, note)


def factor_weights(subject: Subject) -> Table:
    if not subject.model.rules.weighs_factors:
        return Table(_("Factor weights"), [], [])
    names = {factor.key: factor.name for factor in subject.model.factors}
    table = _criterion_weights(subject, "factor", _("Factor weights"), names)
    if subject.model.rules.reads_own_weights:
        return table
    return replace(table, note=_("Only the comparison of methods uses these. They change no band."))


def action_weights(subject: Subject) -> Table:
    if not (subject.model.figures or subject.has_burdens):
        return Table(_("Action criterion weights"), [], [])
    names = {each.key: each.name for each in subject.study.worded_action_criteria}
    return _criterion_weights(subject, "action", _("Action criterion weights"), names)


def _criterion_weights(
    subject: Subject, topic: Literal["factor", "action"], title: str, names: Mapping[str, str]
) -> Table:
    weights = subject.result["weights"][topic]
    columns = [
        Column(_("Member")),
        *(Column(name, Kind.SCORE) for name in names.values()),
        Column(_("Consistency ratio"), Kind.ROUGH, optional=True),
    ]

    def row(name: Cell, shares: Mapping[str, float], consistency: float | None) -> Row:
        # The notes on the result name whoever was inconsistent, along with the ratio.
        ratio = None if subject.study.anonymous else consistency
        return Row([name, *(shares[key] for key in names), ratio])

    rows = [
        row(name, weights["members"][member.id], weights["consistency"][member.id])
        for name, member, _weight in _raters(subject)
    ]
    if rows:
        rows.append(row(Marked(_("Team"), "strong"), weights["team"], None))
    return Table(title, columns, rows)


def _raters(subject: Subject) -> Sequence[tuple[str, schema.Member, float]]:
    """Nameless if the ratings are: with named weights, a score would tell who rated what."""
    weights, members = subject.result["member_weights"], subject.study.members
    if not subject.study.anonymous:
        names = labels_of(subject.study.people)
        return [(names[member.id], member, weights[member.id]) for member in members]
    own = subject.result["weights"]

    def nothing_but_weights(member: schema.Member) -> list[float]:
        shares = (own["factor"]["members"][member.id], own["action"]["members"][member.id])
        return [weights[member.id], *(share for each in shares for share in each.values())]

    ordered = sorted(members, key=nothing_but_weights, reverse=True)
    return [(_("Anonymous"), member, weights[member.id]) for member in ordered]
