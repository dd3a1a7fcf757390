from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.models import Change
from apps.projects.access import Actor, Right
from apps.projects.anonymity import WEIGHTS_ARE_FIXED, has_fixed_comparisons, keeping_weights
from apps.projects.editing import Edit, editing
from apps.projects.models import FailureModeComparison, Member
from apps.projects.selectors.comparisons import (
    Pair,
    Topic,
    is_asked,
    items_of,
    may_answer_for,
    person_for,
    shortlist_of,
)
from apps.projects.services.reuse import create_comparisons
from apps.scoring.inputs import Comparison as Answer
from apps.scoring.scales import COMPARISON_SCALES


def save_comparisons(
    user: Actor,
    project_id: int,
    topic: str,
    answers: Sequence[Sequence[str]],
    *,
    person_id: int | None = None,
    replace: bool = False,
) -> None:
    """Each answer is (matters more, matters less, term); failure modes go by `ref`.

    An answer replaces the earlier one on its pair. With `replace`, all other answers go too.
    """
    with editing(user, project_id, Right.CONTRIBUTE) as edit, keeping_weights(edit):
        project = edit.project
        person = person_for(edit.access, topic, person_id)
        if not may_answer_for(edit.access, person):
            raise Forbidden(_("%(name)s answers these alone.") % {"name": person})
        keys = [item.key for item in items_of(project, topic)]
        if answers and not keys and not is_asked(project, topic):
            raise Invalid(_("This project's risk model does not use these comparisons."))
        new = _checked(answers, keys, list(COMPARISON_SCALES[project.comparison_scale]))
        if topic == Topic.FAILURE_MODES and isinstance(person, Member):
            _save_on_shortlist(edit, person, new, replace=replace)
            return
        for row in person.comparisons.filter(topic=topic):
            if answer := new.pop(frozenset((row.first, row.second)), None):
                first, second, term = answer
                edit.update(row, first=first, second=second, term=term, constraints=False)
            elif replace:
                edit.delete(row)
        create_comparisons(edit, topic, person, new.values())
        is_fixed = isinstance(person, Member) and has_fixed_comparisons(project, person, topic)
        if is_fixed and edit.changes:
            raise Conflict(WEIGHTS_ARE_FIXED, code="anonymous")


def _save_on_shortlist(
    edit: Edit, member: Member, new: dict[Pair, Answer], *, replace: bool
) -> None:
    by_ref = {row.ref: row for row in shortlist_of(edit.project)}
    earlier = member.failure_mode_comparisons.select_related("first", "second")
    for old in earlier.filter(first__deleted_at=None, second__deleted_at=None):
        pair = frozenset((old.first.ref, old.second.ref))
        is_same = new.get(pair) == (old.first.ref, old.second.ref, old.term)
        if is_same and member.held_seat_at(old.saved_at):
            del new[pair]
        elif replace or pair in new:
            edit.log(Change.Verb.DELETE, old)  # without values: they may be an earlier holder's
            old.delete()
    moment = edit.next_moment()
    edit.create_many(
        [
            FailureModeComparison(
                member=member, first=by_ref[a], second=by_ref[b], term=term, saved_at=moment
            )
            for a, b, term in new.values()
        ]
    )


def _checked(
    answers: Sequence[Sequence[str]], keys: list[str], terms: list[str]
) -> dict[Pair, Answer]:
    checked: dict[Pair, Answer] = {}
    for index, answer in enumerate(answers):
        place = f"comparisons[{index}]"
        if len(answer) != 3:
            raise Invalid(_("An answer names two things and a term."), place=place)
        first, second, term = answer
        if first == second or first not in keys or second not in keys:
            message = _("Compare two different ones of: %(keys)s.")
            raise Invalid(message % {"keys": ", ".join(keys)}, place=place)
        if term not in terms:
            message = _("The term must be one of: %(terms)s.")
            raise Invalid(message % {"terms": ", ".join(terms)}, place=place)
        pair = frozenset((first, second))
        if pair in checked:
            raise Invalid(_("This pair is compared twice."), place=place)
        checked[pair] = (first, second, term)
    return checked
