"""The method, its settings and its scale: enough for an auditor to redo a score."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.core.figures import format_number, format_score
from apps.exchange.studyfile.schema import StudyFile
from apps.library.builtin import FACTOR_NAMES
from apps.projects.models import Project
from apps.reports.content.tables import Cell, Column, Kind, Row, Table, facts
from apps.reports.subject import Subject
from apps.results.warning_sentences import warning_sentences
from apps.scoring.scales import FACTORS


def steps(subject: Subject) -> Table:
    settings = subject.study.settings
    names = {
        "share": format_number(settings.rpn2_share),
        "rest": format_number(1 - settings.rpn2_share),
        "threshold": format_number(settings.rpn3_threshold),
    }
    ratings = _(
        "Each member rates the occurrence, severity and detection of a failure mode. Only a "
        "rating with all three counts. A failure mode without one is unrated, which does not "
        "mean safe."
    )
    risk = _(
        "The risk. A rating's distance from harmless, Δ = value − 1, becomes "
        "γ = (Δmin + ζ·Δmax) / (Δ + ζ·Δmax). A member's score is the sum of their three γ, each "
        "times their weight for that factor. RPN1 is the mean of these scores by member weight. "
        "Lower is more urgent."
    )
    burden = _(
        "The burden of a corrective action. Each member scores it from 0 to 1 on each action "
        "criterion, and the scores are weighted in the same way. Lower is sooner."
    )
    order = _(
        "The order of work: %(rest)s × RPN1 + %(share)s × RPN2, or RPN1 alone where no action is "
        "rated. Of several actions, the lowest counts. At or below %(threshold)s the priority is "
        "“Act now”; the rest is planned within a reasonable time."
    )
    after = _(
        "Once an action is done, the members rate again. The new scores use the Δmin and Δmax of "
        "the first ratings, so that before and after compare."
    )
    pairs = [
        (_("Ratings"), ratings),
        (_("RPN1"), risk),
        (_("RPN2"), burden),
        (_("RPN3"), order % names),
        (_("After the action"), after),
    ]
    return facts(_("How the scores are computed"), (_("Step"), _("What is done")), pairs)


def settings(subject: Subject) -> Table:
    chosen = subject.study.settings
    bounds = {
        "published": _("As published: Δmin is 1, and Δmax the member's largest Δ, at least 1"),
        "observed": _("From the ratings given: the member's smallest and largest Δ"),
        "scale": _("From the scale: Δmin is 0, and Δmax the top value less 1"),
    }
    pairs: list[tuple[str, Cell]] = [
        (_("Rating scale"), subject.study.worded_scale.name),
        (_("Comparison scale"), str(Project.ComparisonScale(chosen.comparison_scale).label)),
        (_("Grey bounds"), bounds[chosen.grey_bounds]),
        (_("Distinguishing coefficient ζ"), chosen.zeta),
        (_("Share of RPN2 in RPN3"), chosen.rpn2_share),
        (_("RPN1 threshold"), chosen.rpn1_threshold),
        (_("RPN3 threshold"), chosen.rpn3_threshold),
        (_("Factor weights"), _("Fixed") if chosen.factor_weights else _("Each member's own")),
    ]
    return facts(_("Settings"), (_("Setting"), _("Value")), pairs)


def scale(study: StudyFile) -> Table:
    columns = [
        Column(pgettext("a level of the scale", "Rating"), Kind.LABEL),
        Column(_("Name"), Kind.LABEL, optional=True),
        Column(_("Value"), Kind.NUMBER, optional=True),
        *(Column(FACTOR_NAMES[factor]) for factor in FACTORS),
    ]
    levels = study.worded_scale.levels
    self_evident = all(level.rating == level.value for level in levels)
    rows = [
        Row(
            [
                level.rating,
                None if level.label == level.key else level.label,
                None if self_evident else level.value,
                *(level.descriptions[factor] for factor in FACTORS),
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
