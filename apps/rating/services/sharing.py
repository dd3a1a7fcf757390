"""Keeps the copies of a shared failure mode's severity equal. `rating.severity` reads them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.actions.models.queries import decided_on_since
from apps.core.errors import Conflict, Invalid
from apps.projects.editing import Edit
from apps.projects.models import AgreedRating, FailureMode, Rating, Round
from apps.projects.reminding import request_reminders
from apps.rating import severity
from apps.rating.rounds import standing_round
from apps.rating.severity import Owner


def carry(edit: Edit, round_: Round, given: Mapping[Owner, int | None]) -> None:
    """To the members' other ratings. An open round leaves earlier ones to its reveal."""
    members = {member for member, _failure in given}
    held = severity.by_owner({failure for _member, failure in given}, member__in=members)
    for owner, position in given.items():
        for rating in held[owner]:
            if rating.round_id == round_.pk or not round_.is_open:
                _set(edit, rating, position, round_)


def align(
    edit: Edit,
    failure_ids: Collection[int],
    *,
    only_in: Round | None = None,
    only_missing: bool = False,
) -> set[int]:
    """Every rating takes its member's standing severity. Gives the failure modes that changed."""
    changed = set()
    for (_member, failure), ratings in severity.by_owner(failure_ids).items():
        holder = severity.holder_among(ratings)
        if holder is None or (only_in and holder.round_id != only_in.pk):
            continue
        for rating in ratings:
            if rating.severity != holder.severity and not (only_missing and rating.severity):
                _set(edit, rating, holder.severity, holder.round, source=holder)
                changed.add(failure)
    return changed


def follow_reveal(edit: Edit, round_: Round) -> None:
    """A severity given in the round reaches the chains that were left out of it, or skipped."""
    given = round_.ratings.exclude(failure_mode__failure=None).exclude(severity=None)
    levels = defaultdict(set)
    for failure, position in given.values_list("failure_mode__failure", severity.FIELD):
        levels[failure].add(position)
    if not levels:
        return
    changed = align(edit, levels, only_in=round_)
    for agreed in _agreed().filter(failure_mode__failure__in=list(levels)):
        failure = agreed.failure_mode.failure_id
        is_outdone = max(levels[failure]) > (agreed.severity or 0)
        if is_outdone or (failure in changed and levels[failure] != {agreed.severity}):
            edit.update(agreed, constraints=False, ended_at=round_.revealed_at)


def follow_agreement(edit: Edit, agreed: AgreedRating) -> None:
    if failure := agreed.failure_mode.failure_id:
        for other in _agreed().filter(failure_mode__failure=failure):
            _set_agreed(edit, other, agreed.severity)


def chains_behind(given: Mapping[Owner, int | None]) -> set[int]:
    """Those whose rating these severities would change."""
    failures = {failure for _member, failure in given}
    held = severity.by_owner(failures, member__in={member for member, _failure in given})
    behind = {r.failure_mode_id for key in given for r in held[key] if r.severity != given[key]}
    levels = {failure: position for (_member, failure), position in given.items()}
    return behind | {
        agreed.failure_mode_id
        for agreed in _agreed().filter(failure_mode__failure__in=failures)
        if agreed.severity != levels[agreed.failure_mode.failure_id or 0]
    }


def severities_differ(chain_ids: Collection[int]) -> bool:
    """Some member's do, or the agreed ones. Never tell this while rating is blind."""
    ids = list(chain_ids)
    ratings = severity.latest_of(Rating.objects.filter(failure_mode__in=ids))
    return _differ(ratings, _agreed().filter(failure_mode__in=ids))


def settle_severity(edit: Edit, chain_ids: Collection[int], position: int | None = None) -> None:
    """For rows about to share a failure mode: `position` for all, or else each member's gravest."""
    if edit.project.is_blind:
        raise _blind()
    levels = severity.factor_of(edit.project.worded_model).levels
    if position is not None and position not in range(1, len(levels) + 1):
        raise Invalid(_("Choose a level of the scale."), place="severity")
    here = {"failure_mode__in": list(chain_ids), "failure_mode__project": edit.project}
    agreements = list(_agreed().filter(**here))
    for agreed in agreements:
        _set_agreed(edit, agreed, position or max(each.severity or 0 for each in agreements))
    ratings = severity.latest_of(Rating.objects.filter(**here))
    gravest = {each.member_id: each for each in sorted(ratings, key=lambda r: r.severity or 0)}
    wanted = {member: position or rating.severity for member, rating in gravest.items()}
    behind = [rating for rating in ratings if rating.severity != wanted[rating.member_id]]
    # A correction, unless an acceptance or a done action rests on the old level.
    anew = decided_on_since(edit.project, None, {each.failure_mode_id for each in behind})
    anew -= {agreed.failure_mode_id for agreed in agreements}
    latest = standing_round(edit, anew) if anew else None
    for rating in behind:
        round_ = latest if latest and rating.failure_mode_id in anew else rating.round
        source = None if position else gravest[rating.member_id]
        _set(edit, rating, wanted[rating.member_id], round_, source=source)


def admit_chains(edit: Edit, chains: Sequence[FailureMode], is_back: bool, **_sent: Any) -> None:
    """Receives `chains_joined`. A chain that comes back catches up; any other has to fit."""
    ids = [chain.pk for chain in chains]
    judged = Rating.objects.filter(failure_mode__in=ids).order_by()
    agreed = _agreed().filter(failure_mode__in=ids).order_by()
    failures = {
        failure
        for rows in (judged, agreed)
        for failure in rows.values_list("failure_mode__failure", flat=True)
    }
    if failures and not is_back:
        _require_one_severity(edit, failures)
        _date_joining(edit, ids)
    if failures and not edit.project.has_open_round:
        align(edit, failures)
    if failures:
        request_reminders(edit)


def _date_joining(edit: Edit, chain_ids: Collection[int]) -> None:
    settled = _agreed().filter(failure_mode__project=edit.project).values("failure_mode__failure")
    joining = FailureMode.objects.filter(pk__in=chain_ids, failure__in=settled)
    if joining.exists():
        joining.update(joined_at=edit.next_moment())


def _require_one_severity(edit: Edit, failure_ids: Collection[int]) -> None:
    here = {"failure_mode__failure__in": list(failure_ids), "failure_mode__deleted_at": None}
    found: dict[int | None, tuple[list[Rating], list[AgreedRating]]] = defaultdict(lambda: ([], []))
    for rating in severity.latest_of(Rating.objects.filter(**here)):
        found[rating.failure_mode.failure_id][0].append(rating)
    for agreement in _agreed().filter(**here):
        found[agreement.failure_mode.failure_id][1].append(agreement)
    for ratings, agreed in found.values():
        if edit.project.is_blind:
            # Whatever they say: a refusal that depended on the levels would tell of them.
            judged: list[Rating | AgreedRating] = [*ratings, *agreed]
            if len({each.failure_mode_id for each in judged}) > 1:
                raise _blind()
        elif _differ(ratings, agreed):
            message = _(
                "This row was rated with another severity than the failure mode's other causes, "
                "and a failure mode has only one. Rate them alike first, or take the gravest for "
                "all."
            )
            raise Conflict(message, code="severities_differ")


def _blind() -> Conflict:
    message = _("Rated rows can come to share a failure mode only once the ratings are revealed.")
    return Conflict(message, code="blind")


def _differ(ratings: Iterable[Rating], agreed: Iterable[AgreedRating]) -> bool:
    said = {(each.member_id, each.severity) for each in ratings if each.severity}
    members = {member for member, _position in said}
    return len(said) > len(members) or len({each.severity for each in agreed}) > 1


def _agreed() -> QuerySet[AgreedRating]:
    return AgreedRating.objects.filter(ended_at=None).select_related("failure_mode")


def _set(
    edit: Edit, rating: Rating, position: int | None, round_: Round, source: Rating | None = None
) -> None:
    """An earlier round keeps its rating."""
    if rating.severity == position:
        return
    values: dict[str, Any] = {severity.FIELD: position}
    if source and edit.project.anonymous and not source.member.held_seat_at(source.saved_at):
        values["saved_at"] = source.saved_at  # or the seat's next holder could read it back
    if rating.round.number >= round_.number:
        edit.update(rating, constraints=False, **values)
    else:
        names = (*Rating.LEVEL_FIELDS, "member", "failure_mode", "note", "from_paper", "saved_at")
        kept = {name: getattr(rating, name) for name in names}
        edit.create(Rating(round=round_, severity_only=True, **kept | values), constraints=False)


def _set_agreed(edit: Edit, agreed: AgreedRating, position: int | None) -> None:
    if agreed.severity == position:
        return
    request_reminders(edit)
    moment, levels = edit.next_moment(), agreed.level_fields | {severity.FIELD: position}
    edit.update(agreed, constraints=False, ended_at=moment)
    kept = {"failure_mode": agreed.failure_mode, "note": agreed.note}
    edit.create(AgreedRating(agreed_at=moment, severity_only=True, **kept, **levels))
