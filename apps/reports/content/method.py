"""The method, its settings and its scale: enough for an auditor to redo a score."""

from collections.abc import Iterator
from itertools import chain, zip_longest

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.core.figures import format_score
from apps.library.risk_models.base import WordedModel
from apps.reports.content.tables import Column, Kind, Row, Table, facts
from apps.reports.subject import Subject
from apps.results.warning_sentences import warning_sentences


def steps(subject: Subject) -> Table:
    ratings = _(
        "Each member rates the %(factors)s of a failure mode. Only a rating with every factor "
        "counts. A failure mode without one is unrated, which does not mean safe."
    )
    pairs = [
        (_("Ratings"), ratings % {"factors": subject.model.factor_list}),
        *subject.model.steps(),
        *_further_steps(subject),
    ]
    return facts(_("How the scores are computed"), (_("Step"), _("What is done")), pairs)


def _further_steps(subject: Subject) -> Iterator[tuple[str, str]]:
    """Only those that this report makes use of."""
    rows, own_words = subject.result["failure_modes"], bool(subject.model.figures)
    if any(row["agreed"] for row in rows):
        text = _(
            "The team settled some failure modes with one rating, which stands in for every "
            "member's. The members' own are still shown, and can still raise the flag."
        )
        yield _("Agreed rating"), text
    if subject.result["counts"]["rated_again"] and not own_words:
        text = _("Once an action is done, the members rate again. The newest rating stands today.")
        yield _("After the action"), text
    if subject.has_burdens and not own_words:
        text = _(
            "How hard an action is, from 0 to 1: the mean of the members' scores, by the weights "
            "of the criteria and of the members. It changes no band."
        )
        yield _("Burden"), text


def lookup(model: WordedModel) -> Table:
    headings, *lines = model.lookup_table() or [[]]
    columns = [Column(heading, Kind.NUMBER) for heading in headings]
    return Table(_("Look-up table"), columns, [Row(line) for line in lines])


def settings(subject: Subject) -> Table:
    flag = _("Flagged from severity"), subject.result["settings"]["flag_from"]
    pairs = [*subject.model.chosen_settings(), flag]
    return facts(_("Settings"), (_("Setting"), _("Value")), pairs)


def scale(model: WordedModel) -> Table:
    """The factors share a column of ratings, unless their levels differ."""
    rating, factors = pgettext("a level of the scale", "Rating"), model.factors
    note = " ".join(f"{factor.name}: {factor.question}" for factor in factors)
    if len({tuple(level.rating for level in factor.levels) for factor in factors}) > 1:
        columns = [
            column
            for factor in factors
            for column in (Column(factor.letter, Kind.LABEL), Column(factor.name))
        ]
        pairs = ([(each.rating, each.description) for each in factor.levels] for factor in factors)
        rows = [Row([*chain(*line)]) for line in zip_longest(*pairs, fillvalue=(None, None))]
        return Table(_("Rating scale"), columns, rows, note)
    columns = [
        Column(rating, Kind.LABEL),
        Column(_("Name"), Kind.LABEL, optional=True),
        Column(_("Value"), Kind.NUMBER, optional=True),
        *(Column(factor.name) for factor in factors),
    ]
    levels = factors[0].levels
    self_evident = all(level.rating == level.value for level in levels)
    rows = [
        Row(
            [
                level.rating,
                None if level.label == str(level.rating) else level.label,
                None if self_evident else level.value,
                *(factor.level(level.position).description for factor in factors),
            ]
        )
        for level in levels
    ]
    return Table(_("Rating scale"), columns, rows, note)


def caveats(subject: Subject) -> Table:
    sentences = warning_sentences((subject.whole or subject).result)
    if (agreement := subject.result["agreement"]["kendalls_w"]) is not None:
        text = _("The team's agreement on the order (Kendall's W) is %(value)s, where 1 is full.")
        sentences.insert(0, text % {"value": format_score(agreement, 3)})
    rows = [Row([each]) for each in sentences]
    note = _("These are about the whole project.") if subject.whole else ""
    return Table(_("Notes on the result"), [Column(_("Note"))], rows, note)
