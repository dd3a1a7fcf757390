"""The method, its settings and its scale: enough for an auditor to redo a score."""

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
    ]
    return facts(_("How the scores are computed"), (_("Step"), _("What is done")), pairs)


def settings(subject: Subject) -> Table:
    return facts(_("Settings"), (_("Setting"), _("Value")), subject.model.chosen_settings())


def scale(model: WordedModel) -> Table:
    """The factors share a column of ratings, unless their levels differ."""
    rating, factors = pgettext("a level of the scale", "Rating"), model.factors
    if len({tuple(level.rating for level in factor.levels) for factor in factors}) > 1:
        columns = [
            column
            for factor in factors
            for column in (Column(factor.letter, Kind.LABEL), Column(factor.name))
        ]
        pairs = ([(each.rating, each.description) for each in factor.levels] for factor in factors)
        rows = [Row([*chain(*line)]) for line in zip_longest(*pairs, fillvalue=(None, None))]
        return Table(_("Rating scale"), columns, rows)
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
    return Table(_("Rating scale"), columns, rows)


def caveats(subject: Subject) -> Table:
    sentences = warning_sentences(subject.result)
    if (agreement := subject.result["agreement"]["kendalls_w"]) is not None:
        text = _("The team's agreement on the order (Kendall's W) is %(value)s, where 1 is full.")
        sentences.insert(0, text % {"value": format_score(agreement, 3)})
    return Table(_("Notes on the result"), [Column(_("Note"))], [Row([each]) for each in sentences])
