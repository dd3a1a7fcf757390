"""What a file says of actions across failure modes: which are one, and the PDFs that they name."""

import base64
from collections import defaultdict
from collections.abc import Collection, Iterator

from django.utils.translation import gettext as _

from apps.actions.models import Pdf
from apps.actions.pdfs import prepare_pdf
from apps.core import limits
from apps.exchange import columns
from apps.exchange.studyfile.places import Path, place_of, refusal
from apps.exchange.studyfile.schema import Action, StudyFile

_SHARED = (
    *(name for name in columns.ACTION if name != "rerating"),
    *("owner", "photos", "documents"),
    *("ratings", "ratings_from_paper", "scored_in_round", "earlier_ratings"),
)


def untie_differing(study: StudyFile) -> list[str]:
    """Returns warnings. No refusal: editing one row of an exported worksheet leads here."""
    groups: dict[int, dict[Path, Action]] = defaultdict(dict)
    warnings = []
    for at, action in _actions(study):
        if action.group is None:
            continue
        rows, failure_mode = groups[action.group], at[:2]
        first = next(iter(rows.values()), action)
        has_room = failure_mode not in rows and len(rows) < limits.FAILURE_MODES_PER_ACTION
        if has_room and action.pick(*_SHARED) == first.pick(*_SHARED):
            rows[failure_mode] = action
        else:
            action.group = None
            message = _("%(place)s: This does not fit its group, so it is an action of its own.")
            warnings.append(message % {"place": place_of(at)})
    return warnings


def check_documents(study: StudyFile, files: Collection[str], below: Path) -> None:
    for at, action in _actions(study):
        for index, document in enumerate(action.documents):
            if document.sha256 not in files:
                here = (*below, *at, "documents", index, "sha256")
                raise refusal(here, _("This PDF is not among the study's files."))


def read_pdfs(study: StudyFile) -> list[Pdf]:
    """Checked as any upload is."""
    pdfs = []
    for sha256, encoded in study.files.items():
        at = ("files", sha256)
        try:
            content = base64.b64decode(encoded, validate=True)
        except ValueError:
            raise refusal(at, _("This is not valid base64.")) from None
        pdfs.append(prepare_pdf(content, place=place_of(at)))
        if pdfs[-1].sha256 != sha256:
            raise refusal(at, _("The PDF is damaged: its key is not its SHA-256."))
    return pdfs


def _actions(study: StudyFile) -> Iterator[tuple[Path, Action]]:
    for row, mode in enumerate(study.failure_modes):
        for index, action in enumerate(mode.actions):
            yield ("failure_modes", row, "actions", index), action
