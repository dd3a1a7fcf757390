"""From a whole study to what a choice keeps of it. Nothing is scored again, so ranks stay."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from apps.reports.choices import Choice, require_a_department
from apps.reports.subject import Subject
from apps.results.schema import Counts, FailureModeResult
from apps.results.today import count_today
from apps.sensitivity.summary import narrowed_summary


def narrowed(subject: Subject, choice: Choice) -> Subject:
    subject = replace(subject, chapters_left_out=frozenset(choice.chapters_left_out))
    left_out, modes = set(choice.departments_left_out), subject.study.failure_modes
    kept = [mode for mode in modes if mode.item not in left_out]
    if len(kept) == len(modes):
        return subject
    require_a_department({mode.item for mode in modes}, left_out)
    refs = {mode.ref for mode in kept}
    rows = [row for row in subject.result["failure_modes"] if row["ref"] in refs]
    return replace(
        subject,
        whole=subject,
        study=subject.study.model_copy(update={"failure_modes": kept}),
        result={**subject.result, "failure_modes": rows, "counts": _counts(rows)},
        sensitivity=narrowed_summary(subject.sensitivity, refs),
    )


def _counts(rows: Sequence[FailureModeResult]) -> Counts:
    """Those that a report prints. Any other is left out, so that no wrong one can be read."""
    priorities = Counter(row["priority"] for row in rows)
    urgent_today, rated_again, _partly = count_today(rows)
    counts: Any = {
        "failure_modes": len(rows),
        "act_now": priorities["act_now"],
        "act_now_today": urgent_today,
        "rated_again": rated_again,
        "flagged": sum(row["flagged"] for row in rows),
        "disputed": sum(row["disputed"] for row in rows),
        "overlooked": sum(row["overlooked"] for row in rows),
    }
    return counts
