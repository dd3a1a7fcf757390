"""The bands: what each asks for, and which failure modes are in it."""

from collections import Counter, defaultdict
from operator import itemgetter

from django.utils.translation import gettext as _

from apps.core.figures import NO_SCORE, listed
from apps.library.risk_models.base import WordedBand, WordedModel
from apps.projects.models import department_name
from apps.reports.content.tables import BandTone, Cell, Column, Kind, Marked, Row, Table, Value
from apps.reports.subject import Subject
from apps.results.heat_map import Cell as HeatCell
from apps.results.heat_map import HeatMap, heat_maps
from apps.results.schema import FailureModeResult
from apps.results.wording import PRIORITY_LABELS


def tone_of(band: WordedBand) -> BandTone:
    return BandTone(f"{'solid' if band.act_now else 'pale'} {band.colour}")


def badge(key: str | None, model: WordedModel) -> Marked:
    if key is None:
        return Marked(PRIORITY_LABELS["unrated"], "warning")
    return Marked(model.bands[key].name, tone_of(model.bands[key]))


def in_full(key: str | None, model: WordedModel) -> list[Value]:
    """The band, and "act now" if its name does not say so."""
    urgent, named = PRIORITY_LABELS["act_now"], badge(key, model)
    if key and model.bands[key].act_now and named.text != urgent:
        return [named, Marked(urgent, "danger")]
    return [named]


def worst_today_first(subject: Subject) -> list[FailureModeResult]:
    return sorted(subject.result["failure_modes"], key=lambda row: row["today"]["place"])


def bands(subject: Subject) -> Table:
    model, rows = subject.model, worst_today_first(subject)
    before = Counter(row["risk"]["band"] for row in rows)
    has_moved = subject.result["counts"]["rated_again"]
    columns = [
        Column(_("Band"), Kind.LABEL),
        Column(model.score_name, Kind.LABEL),
        Column(_("What it asks for")),
        Column(_("Days to act"), Kind.NUMBER, optional=True),
        *([Column(_("Before the actions"), Kind.NUMBER)] if has_moved else []),
        Column(_("Today"), Kind.NUMBER),
        Column(_("Failure modes in it today")),
    ]

    def line(key: str | None, *rule: Cell) -> Row:
        refs = [row["ref"] for row in rows if row["today"]["band"] == key]
        counts = [before[key], len(refs)] if has_moved else [len(refs)]
        named = f"{_('No.')} {listed(refs, most=25)}" if refs else None
        cells = [in_full(key, model), *rule, *counts, named]
        return Row(cells, bool(key and refs and model.bands[key].act_now))

    lines = [
        line(key, model.scores_in(band), str(band.response), band.days)
        for key, band in model.bands.items()
    ]
    if before[None]:
        lines.append(line(None, NO_SCORE, _("Rate it: unrated does not mean safe."), None))
    return Table(_("Bands"), columns, lines)


def bands_by_item(subject: Subject) -> list[tuple[str, list[int]]]:
    """Counts for each band and then the unrated; the item with most in the worst comes first."""
    items: dict[str, Counter[str | None]] = defaultdict(Counter)
    for mode, row in subject.ranking:
        items[department_name(mode.item)][row["today"]["band"]] += 1
    keys = [*subject.model.bands, None]
    counts = [(item, [counter[key] for key in keys]) for item, counter in items.items()]
    return sorted(counts, key=itemgetter(1), reverse=True)


def items_table(subject: Subject) -> Table:
    """For Word. The PDF draws it."""
    badges = [badge(key, subject.model) for key in (*subject.model.bands, None)]
    columns = [Column(_("Item")), *(Column(str(each.text), Kind.NUMBER) for each in badges)]
    rows = [
        Row(
            [item, *(Marked(n, b.tone) if n else None for n, b in zip(counts, badges, strict=True))]
        )
        for item, counts in bands_by_item(subject)
    ]
    return Table(_("Failure modes by item"), columns, rows if len(rows) > 1 else [])


def moment_of(heat_map: HeatMap) -> str:
    return _("Today") if heat_map.when == "today" else _("Before the actions")


def heat_map_table(subject: Subject) -> Table:
    """For the workbook and Word. The PDF draws it."""
    maps = heat_maps(subject.result, subject.model)
    down, across = maps[0].probability, maps[0].severity
    columns = [
        Column(_("When"), Kind.LABEL),
        Column(down.name, Kind.LABEL),
        *(Column(level.label, Kind.NUMBER, across.name) for level in across.levels),
    ]

    def count(cell: HeatCell) -> Value:
        if cell.overlooked:
            return Marked(f"{cell.count} ({_('Overlooked')}: {cell.overlooked})", "danger")
        return Marked(cell.count, tone_of(cell.band)) if cell.band else None

    rows = [
        Row([moment_of(each), line[0].probability.label, *map(count, line)])
        for each in maps
        for line in each.lines
    ]
    return Table(_("Heat map"), columns, rows)
