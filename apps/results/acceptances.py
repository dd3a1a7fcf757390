"""Which acceptances still hold. Their dates are in the database; a lapse is in the result."""

from collections.abc import Iterable
from itertools import compress

from apps.actions.models.queries import acceptances_of, within_their_dates
from apps.projects.models import FailureMode, Project
from apps.results.loading import load_revealed_rounds, load_with_siblings
from apps.results.schema import FailureModeResult, StudyResult
from apps.results.selectors import result_of
from apps.scoring.engine import evaluate
from apps.scoring.inputs import AcceptedRisk
from apps.scoring.standing import risk_to_accept


def answered_in(project: Project, document: StudyResult) -> set[int]:
    """Ids of the failure modes with an action that was not dropped, or an acceptance in force."""
    rows = document["failure_modes"]
    accepted = within_their_dates(acceptances_of(project))
    lapsed = lapsed_in(rows)
    return {
        *(row["id"] for row in rows if not all(each["dropped"] for each in row["actions"])),
        *(mode for pk, mode in accepted.values_list("pk", "failure_mode") if pk not in lapsed),
    }


def lapsed_acceptances(project: Project) -> set[int]:
    """Their ids. While a round is open, as the rounds before it left them."""
    if not acceptances_of(project).exists():
        return set()
    if not project.is_blind:
        return lapsed_in(result_of(project, fresh=True)["failure_modes"])
    loaded = load_revealed_rounds(project)
    return set(compress(loaded.acceptance_ids, evaluate(loaded.study).standings.lapses))


def standing_to_accept(project: Project, failure_mode: FailureMode) -> AcceptedRisk:
    """While a round is open, as the rounds before it left it."""
    loaded = load_with_siblings(project, failure_mode)
    found, row = evaluate(loaded.study), loaded.failure_mode_ids.index(failure_mode.pk)
    return risk_to_accept(found.panel, found.standings.today, row)


def lapsed_in(rows: Iterable[FailureModeResult]) -> set[int]:
    return {each["id"] for row in rows for each in row["acceptances"] if each["lapsed"]}
