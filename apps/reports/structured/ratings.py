"""The team's values and what they come to, before and after actions. All is from the result."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.figures import format_number, format_score
from apps.exchange.studyfile import schema
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.quality import WordedActionPriority
from apps.reports.content.bands import badge
from apps.reports.content.tables import BandTone, Cell, Column, Kind, Marked, Row, Table, Value
from apps.reports.structured.sheet import lines_of
from apps.reports.subject import Subject
from apps.results.schema import FailureModeResult
from apps.results.wording import ACTION_PRIORITY_LABELS
from apps.scoring.methods.action_priority import LETTERS, applies_to, look_up, on_ten_points
from apps.scoring.ranking import TOLERANCE

Judged = Mapping[str, Any]
"""A row's `today`, an action's `after`, or the like: with `team`, `score` and `band`."""

_TONES = {"H": BandTone("solid red"), "M": BandTone("pale yellow"), "L": BandTone("pale green")}


class Ratings:
    def __init__(self, model: WordedModel, *, stacked: bool) -> None:
        """Print has a mean beneath its whole number. A workbook gives the means a column."""
        self.model, self.scale, self.stacked = model, model.settings.rating_scale, stacked
        self.priority_decides = isinstance(model, WordedActionPriority)
        self.has_priority = self.priority_decides or (
            not model.rules.has_own_levels and applies_to(self.scale)
        )
        self.severity = model.factors[model.rules.severity]
        self.others = [factor for factor in model.factors if factor is not self.severity]

    def verdict_columns(self) -> dict[str, Column]:
        columns = {"priority": _("Action priority")} if self.has_priority else {}
        if not self.priority_decides:
            columns["score"] = str(self.model.score_name)
        means = Column(_("The team's means"), Kind.LABEL, optional=True)
        return {key: Column(title, Kind.LABEL) for key, title in columns.items()} | {"means": means}

    def before(self, row: FailureModeResult) -> dict[str, Cell]:
        """As the latest round or an agreed rating left it."""
        today = row["today"]
        remarks = [] if today["after_action"] else _doubts(today, row)
        remarks += [Marked(_("Flagged"), "warning")] if row["flagged"] else []
        return self._cells(_of_latest_round(row), remarks)

    def discord(self, rows: list[FailureModeResult]) -> Value:
        """A warning, if the causes of one failure mode have not come to one severity."""
        means = [mean for row in rows if (mean := row["team"].get(self.severity.key)) is not None]
        if not means or max(means) - min(means) <= TOLERANCE:
            return None
        message = _("Its causes were rated with different severities. The gravest is %(value)s.")
        return Marked(message % {"value": format_number(round(max(means), 2))}, "warning")

    def after(self, mode: schema.FailureMode, row: FailureModeResult) -> Iterator[dict[str, Cell]]:
        """For each action. Only the rating that stands today has its band's colour."""
        standing = _standing_action(mode, row)
        for action, scores in zip(mode.actions, row["actions"], strict=True):
            if action is standing:
                yield self._cells(row["today"], _doubts(row["today"], row))
            elif scores["dropped"] or scores["priority_after"] == "unrated":
                yield {}
            else:
                why = _("No longer stands") if action.status in Action.FINISHED else _("Forecast")
                remarks = [Marked(why, "warning"), *_doubts(scores["after"])]
                yield self._cells(scores["after"], remarks, coloured=False)

    def _cells(
        self, judged: Judged, remarks: list[Value], *, coloured: bool = True
    ) -> dict[str, Cell]:
        """By the factor's key, and by those of `verdict_columns`."""
        last = "score" if not self.priority_decides else "priority"
        if judged["band"] is None:
            return {last: [badge(None, self.model), *remarks]}
        means = {each.key: judged["team"].get(each.key) for each in self.model.factors}
        cells: dict[str, Cell] = {key: _mean(mean) for key, mean in means.items()}
        verdicts: dict[str, list[Value]] = {last: []}
        if found := self._looked_up(judged):
            letter, wholes = found
            cells = self._rounded(wholes, means)
            verdicts["priority"] = [_priority(letter, coloured=coloured)]
        if not self.priority_decides:
            band = badge(judged["band"], self.model)
            score = self.model.format_score(judged["score"])
            verdicts["score"] = [score, band if coloured else str(band.text)]
        verdicts[last] += remarks
        return {**cells, **verdicts}

    def _rounded(self, wholes: list[int], means: Mapping[str, float]) -> dict[str, Cell]:
        cells: dict[str, Cell] = {}
        differing = []
        for factor, whole in zip(self.model.factors, wholes, strict=True):
            cells[factor.key] = whole
            if abs((mean := means[factor.key]) - whole) > TOLERANCE:
                differing.append(f"{factor.letter} {_exact(mean)}")
                if self.stacked:
                    cells[factor.key] = [whole, Marked(f"({_exact(mean)})", "muted")]
        return cells if self.stacked else cells | {"means": "\n".join(differing)}

    def _looked_up(self, judged: Judged) -> tuple[str, list[int]] | None:
        """The letter, and the whole numbers that lead to it in the table."""
        means = [judged["team"].get(factor.key) for factor in self.model.factors]
        if not self.has_priority or None in means:
            return None
        values = np.array(means, dtype=float)
        index, wholes = look_up(
            on_ten_points(values, self.scale) if self.priority_decides else values
        )
        letter = judged["score"] if self.priority_decides else LETTERS[int(index)]
        return letter, wholes.astype(int).tolist()

    def counts(self, subject: Subject) -> Table:
        """How many chains are in each class, before the actions and today."""
        rows, model = subject.result["failure_modes"], self.model

        def class_of(judged: Judged) -> Marked:
            found = self._looked_up(judged)
            return _priority(found[0]) if found else badge(judged["band"], model)

        before = Counter(class_of(_of_latest_round(row)) for row in rows)
        today = Counter(class_of(row["today"]) for row in rows)
        classes = [badge(key, model) for key in model.bands]
        if self.has_priority:
            classes = [_priority(letter) for letter in reversed(LETTERS)]
        classes += [each for each in before | today if each not in classes]
        columns = [
            Column(_("Action priority") if self.has_priority else _("Band"), Kind.LABEL),
            Column(_("Before the actions"), Kind.NUMBER),
            Column(_("Today"), Kind.NUMBER),
        ]
        lines = [Row([each, before[each], today[each]]) for each in classes]
        return Table(_("Chains by priority"), columns, lines)

    @property
    def note(self) -> str:
        """How to read the columns."""
        notes = [self.model.factor_legend]
        if self.has_priority:
            notes.append(
                _(
                    "Action priority is looked up from the team's values as whole numbers from 1 "
                    "to 10. Where the team's mean differs, it is shown as well."
                )
            )
        if not self.priority_decides:
            decides = _("This project's priorities follow its own risk model: %(model)s.")
            notes += [decides % {"model": self.model.title}, self.model.score_legend]
        flagged = _("Flagged: at least one member rated the severity %(value)s or more.")
        return " ".join([*notes, flagged % {"value": format_number(self.model.rules.flag_from)}])


def _of_latest_round(row: FailureModeResult) -> Judged:
    return {**row["risk"], "team": row["team"]}


def _standing_action(mode: schema.FailureMode, row: FailureModeResult) -> schema.Action | None:
    """While it is being rated anew, the ratings that were revealed for it last still stand."""
    if not row["today"]["after_action"]:
        return None
    for action, scores in zip(mode.actions, row["actions"], strict=True):
        if scores.get("stands"):
            return action
    earlier = [
        (each.revealed_at, action)
        for action in mode.actions
        if action.status in Action.FINISHED
        for each in action.earlier_ratings_after
        if each.revealed_at
    ]
    return max(earlier, key=lambda pair: pair[0])[1] if earlier else None


def _doubts(judged: Judged, row: FailureModeResult | None = None) -> list[Value]:
    """With `row`, `judged` is its standing today."""
    is_partial = 0 < judged["raters"] < judged["team_size"]
    return lines_of(
        Marked(_("%(raters)d of %(team_size)d rated") % judged, "warning") if is_partial else None,
        Marked(_("Overlooked"), "danger") if row and row["overlooked"] else None,
    )


def _priority(letter: str, *, coloured: bool = True) -> Marked:
    return Marked(str(ACTION_PRIORITY_LABELS[letter]), _TONES[letter] if coloured else "plain")


def _mean(mean: float | None) -> Value:
    return mean if mean is None else round(mean, 2)


def _exact(mean: float) -> str:
    """Two places would show 4.496 as 4.50, beside the 4 that it is rounded to."""
    misleads = round(mean, 2) % 1 == 0.5 and mean % 1 < 0.5 - TOLERANCE
    return format_score(mean, 4 if misleads else 2)
