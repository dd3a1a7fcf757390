"""What stands in the way of approval, and what approvers should know before they sign."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils import timezone
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.actions.hazards import Hazard
from apps.actions.models import Action
from apps.actions.models.queries import actions_of
from apps.actions.plan import plan_of
from apps.core.figures import listed
from apps.projects.header import has_header
from apps.projects.models import FailureMode, Project, Revision
from apps.projects.renewal import has_expired
from apps.projects.roles import missing_roles_warning

EXPECTED_DETAILS = ("workplace", "employer", "assessed_on", "valid_until")
EXPECTED_IN_HEADER = ("company", "subject", "responsible", "assessed_on")
REFS_SHOWN = 10
NAME_SHOWN = 50


@dataclass(frozen=True)
class Finding:
    code: str
    message: str
    blocks: bool = False
    failure_modes: Sequence[FailureMode] = ()
    """The first few of those that it is about."""


def findings(project: Project, draft: Revision) -> list[Finding]:
    """Those that block come first."""
    found = [*_on_scores(project), *_on_people(project), *_on_details(project, draft)]
    return sorted(found, key=lambda finding: not finding.blocks)


def _on_scores(project: Project) -> Iterator[Finding]:
    if project.hides_head_start:
        message = _(
            "One person has rated so far, and others are still to rate. Hold a round first, or "
            "take those who will not rate out of the rating on the team page."
        )
        yield Finding("blind", message, blocks=True)
        return
    if project.is_blind:
        yield Finding("blind", _("Rating is under way. Reveal the ratings first."), blocks=True)
        return
    hazards = plan_of(project, brief=True).hazards
    unrated = [one for one in hazards if not one.result or one.result["today"]["score"] is None]
    flagged = [one for one in hazards if one.is_flagged and not one.is_answered]
    undecided = [
        one for one in hazards if one.needs_decision and (one.is_answered or not one.is_flagged)
    ]

    if len(unrated) == len(hazards):
        yield Finding("nothing_rated", _("No failure mode has been rated yet."), blocks=True)
    elif unrated:
        message = ngettext(
            "%(count)d failure mode is unrated, which does not mean safe: %(refs)s.",
            "%(count)d failure modes are unrated, which does not mean safe: %(refs)s.",
            len(unrated),
        )
        yield _about("unrated", message, unrated)
    if flagged:
        message = ngettext(
            "%(count)d flagged failure mode needs an action or an acceptance of the risk: "
            "%(refs)s.",
            "%(count)d flagged failure modes need an action or an acceptance of the risk: "
            "%(refs)s.",
            len(flagged),
        )
        yield _about("flagged", message, flagged, blocks=True)
    if overlooked := [one for one in hazards if one.is_overlooked]:
        message = ngettext(
            "%(count)d failure mode is overlooked: its action priority is high, but this "
            "project's risk model does not say “Act now”: %(refs)s.",
            "%(count)d failure modes are overlooked: their action priority is high, but this "
            "project's risk model does not say “Act now”: %(refs)s.",
            len(overlooked),
        )
        yield _about("overlooked", message, overlooked)
    if undecided:
        message = ngettext(
            "%(count)d failure mode needs a new action or an acceptance of the risk: %(refs)s.",
            "%(count)d failure modes need a new action or an acceptance of the risk: %(refs)s.",
            len(undecided),
        )
        yield _about("undecided", message, undecided)
    if unreviewed := [one for one in hazards if one.needs_review]:
        message = ngettext(
            "%(count)d failure mode has not been rated since an incident: %(refs)s.",
            "%(count)d failure modes have not been rated since an incident: %(refs)s.",
            len(unreviewed),
        )
        yield _about("review_needed", message, unreviewed)
    if partly := [h for h in hazards if h.today and 0 < h.today["raters"] < h.today["team_size"]]:
        message = ngettext(
            "The priority of %(count)d failure mode rests on only part of the team: %(refs)s.",
            "The priorities of %(count)d failure modes rest on only part of the team: %(refs)s.",
            len(partly),
        )
        yield _about("partly_rated", message, partly)
    if count := actions_of(project).filter(rerating=Action.Rerating.OPEN).count():
        message = ngettext(
            "%(count)d action is still being rated again. Its new score will not be in the record.",
            "%(count)d actions are still being rated again. "
            "Their new scores will not be in the record.",
            count,
        )
        yield Finding("rating_again", message % {"count": count})


def _about(code: str, message: str, rows: Sequence[Hazard], *, blocks: bool = False) -> Finding:
    shown = [hazard.failure_mode for hazard in rows[:REFS_SHOWN]]
    # The page lists those that block by name, each with its buttons.
    names = [row.ref if blocks else Truncator(str(row)).chars(NAME_SHOWN) for row in shown]
    refs = listed(names, most=REFS_SHOWN, total=len(rows))
    return Finding(code, message % {"count": len(rows), "refs": refs}, blocks, shown)


def _on_people(project: Project) -> Iterator[Finding]:
    if not project.members.filter(approver=True).exists():
        yield Finding("no_approver", _("Nobody has been named to approve the record."), blocks=True)
    if (project.belongs_to_id or project.people) and (warning := missing_roles_warning(project)):
        yield Finding("missing_roles", warning)


def _on_details(project: Project, draft: Revision) -> Iterator[Finding]:
    expected = EXPECTED_IN_HEADER if has_header(project.kind) else EXPECTED_DETAILS
    missing = [
        str(capfirst(field.verbose_name))
        for field in Project._meta.fields
        if field.name in expected and not getattr(project, field.name)
    ]
    if missing:
        message = _("These details are still empty: %(names)s.")
        yield Finding("details", message % {"names": ", ".join(missing)})
    if has_expired(project):
        yield Finding("details", _("The validity date has already passed."))
    elif (
        draft.number > 1
        and project.assessed_on
        and project.assessed_on < timezone.localdate(draft.opened_at)
    ):
        yield Finding("details", _("The date of the assessment lies before this revision began."))
