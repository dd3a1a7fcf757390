"""The report, chapter by chapter. The PDF and the Word file both print this."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.projects.models import Chapter
from apps.reports.content import actions, bands, form, method, notes, record, summary, team, trust
from apps.reports.content.shared_actions import each_action_once
from apps.reports.content.tables import Marked, Table
from apps.reports.subject import Subject

SUMMARY_ROWS = 21


@dataclass(frozen=True)
class Placed:
    """A table, and how it stands on the page. Sizes are in points."""

    table: Table
    size: float = 7.5
    titled: bool = True
    ruled: bool = False
    headed: bool = True
    whole: bool = True
    """If short, it is kept on one page."""
    box: float = 0
    least_height: float = 0


@dataclass(frozen=True)
class Figures:
    counts: Sequence[tuple[Marked, int]]


@dataclass(frozen=True)
class Charts:
    """The summary's. Where nothing can be drawn, `chart_tables` gives their numbers."""


class Shown(NamedTuple):
    sha256: str
    title: str
    caption: str


@dataclass(frozen=True)
class Gallery:
    photos: Sequence[Shown]


Block = Placed | Figures | Charts | Gallery | str


class Part(NamedTuple):
    title: str
    blocks: list[Block]
    own_page: bool


def chapters(subject: Subject) -> Iterator[Part]:
    """Those that are chosen and have something to say."""
    for chapter in filter(subject.prints, Chapter):
        made = _CONTENT[chapter](subject)
        blocks = [each for each in made if not isinstance(each, Placed) or each.table.rows]
        if blocks:
            yield Part(chapter.title_under(subject.model), blocks, chapter not in _FOLLOWING_ON)


def chart_tables(subject: Subject) -> Iterator[Placed]:
    yield Placed(bands.heat_map_table(subject))
    yield Placed(bands.items_table(subject))
    if not subject.model.has_graded_bands:  # else the summary has these two anyway
        yield Placed(summary.greatest_risks(subject, SUMMARY_ROWS))
        yield Placed(summary.before_and_after(subject))


def _summary(subject: Subject) -> Iterator[Block]:
    yield Figures(summary.headline_figures(subject))
    yield summary.figures_note(subject)
    yield Placed(bands.bands(subject), 8, titled=False)
    if graded := subject.model.has_graded_bands:
        yield Placed(summary.greatest_risks(subject, SUMMARY_ROWS), whole=False)
    yield Placed(summary.overlooked_hazards(subject))
    yield Placed(summary.flagged_hazards(subject))
    if not any(row["today"]["band"] for _mode, row in subject.ranking):
        yield _("Nothing is rated yet, which does not mean safe.")
        return
    yield Charts()
    if graded:
        yield Placed(summary.before_and_after(subject))


def _team(subject: Subject) -> Iterator[Block]:
    for table in (team.team, team.member_weights, team.factor_weights, team.action_weights):
        yield Placed(table(subject))


def _method(subject: Subject) -> Iterator[Block]:
    for table in (method.steps, method.settings, method.caveats):
        yield Placed(table(subject), headed=False)
    yield Placed(method.scale(subject.model))
    yield Placed(method.lookup(subject.model))


def _form(subject: Subject) -> Iterator[Block]:
    yield Placed(form.fmea_form(subject, stacked=True), 6.5, titled=False, ruled=True)


def _actions(subject: Subject) -> Iterator[Block]:
    plan = actions.action_plan(subject, stacked=True)
    yield Placed(plan, 7, titled=False, ruled=True)
    if not plan.rows:
        yield _("No corrective action has been planned.")
    yield Placed(actions.accepted_risks(subject), ruled=True)


def _notes(subject: Subject) -> Iterator[Block]:
    yield Placed(notes.notes_and_reasons(subject), titled=False, ruled=True)


def _photos(subject: Subject) -> Iterator[Block]:
    photos = []
    for mode, _row in subject.ranking:
        photos += [(mode.ref, f"{mode.ref} · {mode.name}", each) for each in mode.photos]
    for action, (mode, *_others) in each_action_once(mode for mode, _row in subject.ranking):
        title = _("%(ref)s · Evidence: %(action)s") % {"ref": mode.ref, "action": action.text}
        photos += [(mode.ref, title, each) for each in action.photos]
    places = {mode.ref: place for place, (mode, _row) in enumerate(subject.ranking)}
    photos.sort(key=lambda photo: places[photo[0]])
    if photos and subject.photos:
        yield Gallery([Shown(each.sha256, title, each.caption) for _ref, title, each in photos])


def _comparison(subject: Subject) -> Iterator[Block]:
    if tables := trust.comparison_tables(subject):
        findings, ranks, correlations = tables
        if len(ranks.rows) > 1:
            yield Placed(findings, 8, titled=False, headed=False)
            yield from (Placed(correlations), Placed(ranks, 7))


def _sensitivity(subject: Subject) -> Iterator[Block]:
    yield Placed(trust.sensitivity(subject), 8, titled=False, headed=False)
    yield Placed(trust.simulation(subject), 7)


def _signatures(subject: Subject) -> Iterator[Block]:
    for table in (record.approvals, record.role_signatures, record.team_signatures):
        yield Placed(table(subject), 8, ruled=True, box=200, least_height=34)
    yield Placed(record.revisions(subject))


_CONTENT: dict[Chapter, Callable[[Subject], Iterator[Block]]] = {
    Chapter.SUMMARY: _summary,
    Chapter.TEAM: _team,
    Chapter.METHOD: _method,
    Chapter.FORM: _form,
    Chapter.ACTIONS: _actions,
    Chapter.NOTES: _notes,
    Chapter.PHOTOS: _photos,
    Chapter.COMPARISON: _comparison,
    Chapter.SENSITIVITY: _sensitivity,
    Chapter.SIGNATURES: _signatures,
}
_FOLLOWING_ON = (Chapter.TEAM, Chapter.METHOD, Chapter.SENSITIVITY)
