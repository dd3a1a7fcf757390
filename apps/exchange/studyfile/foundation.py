"""That each row has an identity of its own, and that each source names something in the file."""

from collections.abc import Hashable, Iterable

from django.utils.translation import gettext as _

from apps.exchange.studyfile import schema
from apps.exchange.studyfile.places import Path, place_of, quote, refusal
from apps.projects.identities import usual_identity


def check_sources(study: schema.StudyFile) -> None:
    _require_once(
        (each.identity or usual_identity(each.ref), ("failure_modes", index, "identity"))
        for index, each in enumerate(study.failure_modes)
    )
    if study.foundation is None:
        return
    structure = study.structure
    here = {
        ("chain", "failure_mode"): {each.ref for each in study.failure_modes},
        ("element", "node"): {each.id for each in structure.elements},
        ("function", "node"): {each.id for each in structure.functions},
        ("failure", "node"): {each.id for each in structure.failures},
        ("control_line", "node"): {each.id for each in structure.control_plan},
    }
    used: list[tuple[Hashable, Path]] = []
    for index, source in enumerate(study.foundation.sources):
        for name in ("key", "failure_mode", "node"):
            at, value = ("foundation", "sources", index, name), getattr(source, name)
            if value is None:
                continue
            if name != "key" and value not in here.get((source.kind, name), ()):
                raise refusal(at, _("This value does not fit here."))
            used.append((f"{source.kind} {name} {value}", at))
    _require_once(used)


def _require_once(values: Iterable[tuple[Hashable, Path]]) -> None:
    first: dict[Hashable, Path] = {}
    for value, at in values:
        if (seen := first.setdefault(value, at)) != at:
            message = _("%(value)s is already used at %(place)s.")
            raise refusal(at, message % {"value": quote(value), "place": place_of(seen)})
