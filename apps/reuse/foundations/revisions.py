"""Reading the foundation: only what its approved revisions froze."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from pydantic_core import from_json

from apps.core.figures import format_number
from apps.exchange.studyfile import schema
from apps.projects.models import Project, Revision
from apps.results.frozen import read_frozen
from apps.results.wording import band_name
from apps.reuse.foundations.things import Facts, Id, frozen_things, identity_of


def approved(project: Project | int) -> QuerySet[Revision]:
    rows = Revision.objects.filter(project=project).exclude(approved_at=None)
    return rows.defer("frozen_study", "frozen_result")


class Frozen:
    def __init__(self, revision: Revision) -> None:
        self.revision, self.number = revision, revision.number
        self.study: dict[str, Any] = from_json(revision.frozen_study)

    @cached_property
    def head(self) -> schema.StudyFile:
        return schema.StudyFile.model_validate(self.study | {"failure_modes": []})

    @cached_property
    def things(self) -> dict[Id, Facts]:
        return frozen_things(self.study)

    @cached_property
    def refs(self) -> dict[str, str]:
        return {identity_of(row): row["ref"] for row in self.study["failure_modes"]}

    @cached_property
    def ratings(self) -> dict[str, str]:
        """Each row's team values and band in words, and nobody's own rating.

        No score, since in some models it moves with every other row.
        """
        model = self.head.worded_model
        bands = {key: str(band_name(key, model)) for key in (None, *model.bands)}

        def words(team: Any, band: str | None) -> str:
            values = ((each.letter, team.get(each.key)) for each in model.factors)
            given = [f"{name} {format_number(round(n, 2))}" for name, n in values if n is not None]
            return " · ".join([*given, bands[band]])

        rows = read_frozen(from_json(self.revision.frozen_result), self.study)["failure_modes"]
        found = {}
        for key, row in zip(self.refs, rows, strict=True):
            found[key], today = words(row["team"], row["risk"]["band"]), row["today"]
            if today["after_action"]:
                found[key] += f" → {words(today['team'], today['band'])}"
        return found
