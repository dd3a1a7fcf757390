"""The start of a structure that was read, for the preview."""

from collections import Counter, defaultdict
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.projects.header import HEADER_FIELDS
from apps.projects.models import Project
from apps.worksheets.reading.structure.outline import PARTS, Json, label_of

_STEPS = 6
_EACH = 8


def overview(study: Json) -> dict[str, Any] | None:
    parts = {part: study.get("structure", {}).get(part, []) for part in PARTS}
    if not parts["elements"]:
        return None
    under: dict[tuple[str, str], list[Json]] = defaultdict(list)
    for part, link in (("elements", "parent"), ("functions", "element"), ("failures", "function")):
        for node in parts[part]:
            under[part, node.get(link, "")].append(node)
    causes = Counter(mode.get("failure") for mode in study["failure_modes"])
    foci = [each for each in parts["elements"] if each["level"] == "focus"]

    def failures(function: Json) -> list[tuple[str, int]]:
        return [(f["name"], causes[f["id"]]) for f in under["failures", function["id"]][:_EACH]]

    labels = {field.name: field.verbose_name for field in Project._meta.fields}
    record = study.get("record", {})
    facts = [
        (capfirst(labels["kind"]), Project.Kind(study.get("kind", Project.Kind.WORKPLACE)).label),
        *((capfirst(labels[name]), record.get(name)) for name in HEADER_FIELDS),
        (_("Parts or process steps"), len(foci)),
        (_("Failure modes"), len(parts["failures"])),
        (_("Control plan lines"), len(parts["control_plan"])),
    ]
    steps = [
        {
            "label": label_of(focus),
            "work": list(map(label_of, under["elements", focus["id"]][:_EACH])),
            "functions": [(f, failures(f)) for f in under["functions", focus["id"]][:_EACH]],
        }
        for focus in foci[:_STEPS]
    ]
    is_long = (len(own) > _EACH for (part, _id), own in under.items() if part != "elements")
    is_cut = len(foci) > _STEPS or any(is_long)
    return {"facts": [fact for fact in facts if fact[1]], "steps": steps, "is_cut": is_cut}
