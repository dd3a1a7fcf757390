"""What a project took from its foundation, between its tables and a typed study.

A file never names the foundation itself, so a stored one is attached to no project.
"""

from collections.abc import Mapping

from apps.exchange.structure import LISTS
from apps.exchange.studyfile import schema
from apps.projects.models import Project
from apps.reuse.models import Foundation, Source

_LINK = ("revision", "approved_at", "reviewed")
_SOURCE = ("kind", "key", "taken", "order", "declined", "is_removed", "rated_in")


def read_foundation(project: Project) -> schema.Foundation | None:
    link = Foundation.objects.filter(project=project).first()
    if link is None:
        return None
    refs = dict(project.failure_modes.values_list("pk", "ref"))
    live = {
        key
        for model, *_rest in LISTS.values()
        for key in model.objects.filter(project=project).values_list("key", flat=True)
    }
    sources = [
        schema.Source.model_construct(
            failure_mode=refs.get(row),
            node=node if node in live else None,
            **dict(zip(_SOURCE, values, strict=True)),
        )
        for row, node, *values in link.sources.values_list("failure_mode", "node", *_SOURCE)
    ]
    return schema.Foundation.model_construct(
        sources=sources, **{name: getattr(link, name) for name in _LINK}
    )


def store_foundation(project: Project, given: schema.Foundation, rows: Mapping[str, int]) -> None:
    link = Foundation.objects.create(project=project, **given.pick(*_LINK))
    Source.objects.bulk_create(
        (
            Source(
                foundation=link,
                failure_mode_id=rows.get(each.failure_mode or ""),
                node=each.node or "",
                **each.pick(*_SOURCE),
            )
            for each in given.sources
        ),
        batch_size=1000,
    )
