"""Starting from a foundation, and deciding on what it has changed since."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from apps.actions import services as actions
from apps.actions.models import Action
from apps.core import limits
from apps.core.errors import Conflict, Invalid, NotFound, TooLarge
from apps.core.models import Change
from apps.projects.access import Actor, access_to, find
from apps.projects.editing import editing
from apps.projects.models import Project
from apps.projects.services.projects import create_project
from apps.reuse import carrying
from apps.reuse.foundations import selectors
from apps.reuse.foundations.comparison import RATING, Comparison, Difference
from apps.reuse.foundations.revisions import Frozen, approved
from apps.reuse.foundations.settling import settle
from apps.reuse.foundations.taking import Taking
from apps.reuse.foundations.things import ACTION, ORDER, SYMBOL, orders, own_things
from apps.reuse.models import Foundation, Source
from apps.structure import services as structure
from apps.structure.kinds import CHAIN, NODES


@dataclass(frozen=True)
class Outcome:
    taken: int
    declined: int
    waiting: int


def start_from_revision(user: Actor, project_id: int, number: int, name: str) -> Project:
    """It takes no rating, so the foundation may be in a blind round."""
    origin = access_to(user, project_id).project
    revision = approved(origin).filter(number=number).first()
    if revision is None:
        raise NotFound(_("This project has no approved revision with that number."))
    frozen = Frozen(revision)
    head, content = frozen.head, carrying.content_of_study(frozen.study)
    for hazard, ref in zip(content["hazards"], frozen.refs.values(), strict=True):
        hazard["texts"]["ref"] = ref
    method = head.settings.model_dump(exclude={"member_weighting"})
    own = {key: head.own_definitions[key] for key in ("scale_definition", "model_definition")}
    with transaction.atomic():
        scale = method.pop("comparison_scale")  # the creator's saved comparisons follow it
        project = create_project(user, name=name, kind=head.kind, comparison_scale=scale)
        with editing(user, project.pk) as edit:
            edit.update(edit.project, **method, **own)
            link = Foundation(project=project, origin=origin, revision=number, reviewed=number)
            link.approved_at = revision.approved_at or revision.opened_at
            edit.create(link, constraints=False)
        rows = carrying.fill(user, project, content)
        _remember_sources(link, frozen, dict(zip(frozen.refs, (r.pk for r in rows), strict=True)))
    project.refresh_from_db()
    return project


def _remember_sources(link: Foundation, frozen: Frozen, rows: dict[str, int]) -> None:
    sources = [
        Source(
            foundation=link,
            kind=kind,
            key=key,
            taken=facts,
            node=key if kind in NODES else "",
            failure_mode_id=rows[key] if kind == CHAIN else None,
            rated_in=frozen.number if kind == CHAIN else None,
        )
        for (kind, key), facts in frozen.things.items()
    ]
    for key, children in orders(frozen.things).items():
        sources.append(Source(foundation=link, kind=ORDER, key=key, order=children))
    Source.objects.bulk_create(sources, batch_size=1000)


@transaction.atomic
def decide(
    user: Actor, project_id: int, *, take: Collection[str] = (), decline: Collection[str] = ()
) -> Outcome:
    """By the differences' ids, all or none. Either answer to a changed rating only notes it.

    With neither, it marks a revision as reviewed in which nothing is left to decide.
    """
    with editing(user, project_id, rescore=False) as edit:
        standing = selectors.require_standing(edit.access)
        comparison = selectors.comparison_of(user, standing)
        taken, declined = _chosen(comparison.differences(), {*take}, {*decline})
        for each in declined:
            if each.aspect != RATING:
                source = comparison.source(each.at)
                source.declined |= {each.aspect: comparison.mark(each.at, each.aspect)}
                source.save()
        noted = [each for each in declined if each.aspect == RATING]
        Taking(user, comparison).take([*taken, *noted])
    # A second edit, since the services above have each moved the project's version on.
    with editing(user, project_id, rescore=False) as edit:
        link, origin = standing.link, comparison.origin
        waiting = settle(Comparison(link, origin, comparison.frozen))
        counts = {
            name: sum(each.aspect != RATING for each in chosen)
            for name, chosen in (("differences_taken", taken), ("differences_declined", declined))
        }
        if any(counts.values()):  # no words, since some readers cannot open the foundation
            after = {name: count for name, count in counts.items() if count}
            edit.log(
                Change.Verb.UPDATE, link, after=after | {"of_revision": comparison.frozen.number}
            )
        if not waiting and not origin.is_blind:
            edit.update(link, constraints=False, reviewed=comparison.frozen.number)
        return Outcome(counts["differences_taken"], counts["differences_declined"], len(waiting))


def _chosen(
    differences: Sequence[Difference], take: set[str], decline: set[str]
) -> tuple[list[Difference], list[Difference]]:
    if len(take) + len(decline) > limits.DIFFERENCES_AT_ONCE:
        message = _("Decide on at most %(limit)d differences at once.")
        raise TooLarge(message % {"limit": limits.DIFFERENCES_AT_ONCE})
    if take & decline:
        raise Invalid(_("A difference cannot be both taken and declined."), place="decline")
    if (take | decline) - {each.id for each in differences}:
        message = _(
            "This project or its foundation has changed since you looked, so nothing was decided. "
            "Look at the differences again."
        )
        raise Conflict(message, code="stale")
    return (
        [each for each in differences if each.id in take],
        [each for each in differences if each.id in decline and not each.is_declined],
    )


@transaction.atomic
def undo_removal(user: Actor, project_id: int, removal_id: int) -> None:
    """It comes back with all that went with it, and is not offered for removal again."""
    with editing(user, project_id, rescore=False) as edit:
        link = selectors.require_standing(edit.access).link
        source = find(link.sources.filter(is_removed=True), removal_id)
        own = own_things(edit.project, link.sources.all()).get((source.kind, source.key))
    if own is None and source.kind == SYMBOL:
        structure.add_symbol(user, project_id, source.key, source.taken.get("meaning", ""))
    elif own is None:
        raise NotFound
    elif not own.is_live and source.kind == ACTION:
        actions.update_action(user, project_id, own.pk, status=Action.Status.OPEN)
    elif not own.is_live:
        structure.restore(user, project_id, source.kind, own.pk)


def attach(user: Actor, project_id: int, foundation_id: int) -> None:
    """Only to a project that the user can open, and that has the revision it was started from."""
    with editing(user, project_id, rescore=False) as edit:
        link = selectors.require_standing(edit.access).link
        origin = selectors.candidates(user, link).filter(pk=foundation_id).first()
        if origin is None:
            message = _("Choose a project that has the revision from which this one was started.")
            raise Invalid(message, place="foundation")
        if link.origin_id != origin.pk:
            link.origin = origin
            link.save(update_fields=["origin"])
            edit.log(Change.Verb.UPDATE, link, after={"attached": True})
