"""The answer that the analyses give together."""

from collections.abc import Sequence
from dataclasses import dataclass

from apps.results.schema import FailureModeResult
from apps.sensitivity.models import Analysis
from apps.sensitivity.outcomes import Json


@dataclass(frozen=True)
class Verdict:
    """Rows name a failure mode, its band and marks, and what tips it. They are in rank order."""

    analyses: Sequence[Analysis]
    """Those that it rests on: at most one of each kind."""
    urgent: list[Json]
    """Act now, and no analysis says otherwise."""
    borderline: list[Json]
    """Other weights, or ratings a level off, change the priority."""
    one_person: list[Json]
    """Leaving one member out changes the priority, or leaves no rating. It overlaps the others."""
    rated_again: list[Json]
    """Rated after an action, which no analysis varies. Their `act_now` is as of today."""
    missing: list[Analysis.Kind]
    """The kinds that the risk model allows, and that it does not yet rest on."""

    @property
    def outdated(self) -> bool:
        return any(analysis.outdated for analysis in self.analyses)


def reach_verdict(
    findings: Sequence[tuple[Analysis, Json]],
    after_actions: Sequence[FailureModeResult],
    kinds: Sequence[Analysis.Kind],
    score_key: str,
) -> Verdict:
    """Of analyses and their results, all on the same data."""
    rated_again = {row["id"]: row for row in after_actions}
    tipped = {analysis.kind: set(result["tipped"]) for analysis, result in findings}
    alone = {ref for _, result in findings for ref in result.get("rated_alone", ())}
    in_doubt = alone.union(*tipped.values())
    _, ordered = max(findings, key=lambda finding: finding[0].settings["method"] == score_key)
    rows = [
        {
            "id": row["id"],
            "ref": row["ref"],
            "name": row["name"],
            "flagged": row["flagged"],
            "overlooked": row.get("overlooked", False),  # release 1.0 stored neither
            "band": row.get("band"),
            "act_now": row["act_now"],
            "rated_alone": row["ref"] in alone,
            "tipped_by": [kind for kind, refs in tipped.items() if row["ref"] in refs],
        }
        for row in ordered["failure_modes"]
        if (row["act_now"] or row["ref"] in in_doubt) and row["id"] not in rated_again
    ]
    members = Analysis.Kind.MEMBERS
    return Verdict(
        analyses=[analysis for analysis, _ in findings],
        urgent=[row for row in rows if row["act_now"] and not row["tipped_by"]],
        borderline=[row for row in rows if any(kind != members for kind in row["tipped_by"])],
        one_person=[row for row in rows if members in row["tipped_by"] or row["rated_alone"]],
        rated_again=[
            {
                "id": row["id"],
                "ref": row["ref"],
                "name": row["name"],
                "flagged": row["flagged"],
                "overlooked": row["overlooked"],
                "band": row["today"]["band"],
                "act_now": row["today"]["priority"] == "act_now",
                "rated_alone": row["today"]["raters"] == 1 < row["today"]["team_size"],
                "tipped_by": [],
            }
            for row in sorted(rated_again.values(), key=lambda row: row["today"]["place"])
        ],
        missing=[kind for kind in kinds if kind not in tipped],
    )
