"""What a rating page says of a chain: where it stands, and which of its causes it is."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.db.models import QuerySet, prefetch_related_objects

from apps.library.risk_models.factors import JUDGED_BY
from apps.projects.chains import SHARED_TEXTS
from apps.projects.models import FailureMode

Facts = list[tuple[object, str]]


@dataclass(frozen=True)
class Cause:
    number: int
    count: int
    """Both among the chains of its failure mode that are asked for."""
    follows_sibling: bool
    """On its page."""
    controls: dict[str, Facts]
    """By factor."""
    other_facts: Facts


def causes_of(
    rows: Sequence[FailureMode], asked: QuerySet[FailureMode], factors: dict[str, str]
) -> dict[int, Cause]:
    """`factors` holds the field of each factor of the risk model."""
    chains = [row for row in rows if row.failure_id]
    prefetch_related_objects(chains, "failure__function", "work_element")
    siblings: dict[int | None, list[int]] = defaultdict(list)
    among = asked.filter(failure__in={chain.failure_id for chain in chains})
    for pk, failure in among.values_list("pk", "failure"):
        siblings[failure].append(pk)
    beside = {key: JUDGED_BY[field] for key, field in factors.items() if field in JUDGED_BY}
    placed = {*SHARED_TEXTS, "cause", *beside.values()}
    others = [name for name in FailureMode.DESCRIBING_FIELDS if name not in placed]
    following = {row.pk for above, row in pairwise(rows) if row.failure_id == above.failure_id}
    return {
        chain.pk: Cause(
            siblings[chain.failure_id].index(chain.pk) + 1,
            len(siblings[chain.failure_id]),
            chain.pk in following,
            {key: _facts(chain, [name]) for key, name in beside.items()},
            [(label, text) for label, text in _facts(chain, others) if text],
        )
        for chain in chains
        if chain.pk in siblings[chain.failure_id]
    }


def _facts(chain: FailureMode, names: list[str]) -> Facts:
    return [(label, getattr(chain, name)) for name, label in FailureMode.labelled(names)]
