from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Forbidden, Invalid
from apps.core.models import Change
from apps.projects.access import Actor, Right
from apps.projects.editing import editing
from apps.projects.models import Comparison, FailureModeComparison, Member
from apps.projects.selectors.comparisons import (
    Pair,
    Topic,
    items_of,
    may_answer_for,
    person_for,
    shortlist_of,
)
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
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        project = edit.project
        person = person_for(edit.access, topic, person_id)
        if not may_answer_for(edit.access, person):
            raise Forbidden(_("%(name)s answers these alone.") % {"name": person.name})
        keys = [item.key for item in items_of(project, topic)]
        checked = _checked(answers, keys, list(COMPARISON_SCALES[project.comparison_scale]))

        if topic == Topic.FAILURE_MODES and isinstance(person, Member):
            by_ref = {row.ref: row for row in shortlist_of(project)}
            for row in by_ref.values():  # a shortlist that a file only implied
                edit.update(row, shortlisted=True, constraints=False)
            earlier = person.failure_mode_comparisons.select_related("first", "second")
            for old in earlier.filter(first__deleted_at=None, second__deleted_at=None):
                pair = frozenset((old.first.ref, old.second.ref))
                same = checked.get(pair) == (old.first.ref, old.second.ref, old.term)
                if same and person.held_seat_at(old.saved_at):
                    del checked[pair]
                elif replace or pair in checked:
                    # Logged without its values: they may be an earlier holder's.
                    edit.log(Change.Verb.DELETE, old)
                    old.delete()
            edit.create_many(
                [
                    FailureModeComparison(
                        member=person, first=by_ref[a], second=by_ref[b], term=term
                    )
                    for a, b, term in checked.values()
                ]
            )
            return

        for row in person.comparisons.filter(topic=topic):
            if answer := checked.pop(frozenset((row.first, row.second)), None):
                edit.update(
                    row, first=answer[0], second=answer[1], term=answer[2], constraints=False
                )
            elif replace:
                edit.delete(row)
        author: dict[str, Any] = {"member" if isinstance(person, Member) else "expert": person}
        edit.create_many(
            [
                Comparison(topic=topic, first=a, second=b, term=term, **author)
                for a, b, term in checked.values()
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
