"""A project's risk model in the reader's language."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from apps.core.errors import Invalid
from apps.core.figures import NO_SCORE, format_number
from apps.library.definitions import WordedScale
from apps.library.risk_models.definition import ModelDefinition
from apps.library.risk_models.factors import FACTORS, factor_list
from apps.scoring.inputs import Settings
from apps.scoring.scales import Band

Score = float | str | None
"""A number or, under a model of classes, a letter."""


@dataclass(frozen=True)
class FactorLevel:
    position: int
    rating: int | float | str
    """How study files and the API write it: 7, 0.5 or "MH"."""
    value: float
    label: str
    description: str


@dataclass(frozen=True)
class WordedFactor:
    key: str
    field: str
    name: str
    letter: str
    question: str
    levels: tuple[FactorLevel, ...]

    def level(self, position: int) -> FactorLevel:
        return self.levels[position - 1]

    def rating_at(self, position: int | None) -> int | float | str | None:
        return self.level(position).rating if position else None

    def position_of(self, rating: Any, *, place: str = "") -> int | None:
        """The inverse of `rating_at`. Takes 7, 7.0 and "7" alike."""
        if rating is None:
            return None
        text = str(int(rating) if isinstance(rating, float) and rating.is_integer() else rating)
        for level in self.levels:
            if str(level.rating) == text:
                return level.position
        raise Invalid(_("%(rating)s is not on this scale") % {"rating": text[:40]}, place=place)


@dataclass(frozen=True)
class BandWording:
    name: StrOrPromise
    colour: str
    response: StrOrPromise
    days: int | None = None
    """To act in. It proposes an action's due date."""


@dataclass(frozen=True)
class WordedBand(BandWording):
    key: str = ""
    act_now: bool = False
    lowest: float = 0


class WordedModel:
    """The defaults suit a model on the project's rating scale, whose high scores are urgent."""

    name: ClassVar[StrOrPromise]
    score_name: ClassVar[StrOrPromise]
    direction: ClassVar[StrOrPromise] = gettext_lazy("Higher is more urgent.")
    summary: ClassVar[StrOrPromise]
    """How the score comes about, in a sentence or two."""
    suits: ClassVar[StrOrPromise]
    """Who should choose it, in plain words."""
    asks_for: ClassVar[tuple[str, ...]] = ("rating_scale",)
    """The settings that a project's forms show under this model, beside those of every model."""
    band_wordings: ClassVar[Mapping[str, BandWording]] = {
        "act_now": BandWording(
            gettext_lazy("Act now"),
            "red",
            gettext_lazy("Plan an action at once, or accept the risk by name."),
        ),
        "planned": BandWording(
            gettext_lazy("Planned"), "blue", gettext_lazy("Plan it within a reasonable time.")
        ),
    }
    figures: ClassVar[Mapping[str, StrOrPromise]] = {}
    """By method: the names of the scores that this one is made of, and is shown with."""

    def __init__(
        self, settings: Settings, scale: WordedScale, kind: str, own: ModelDefinition
    ) -> None:
        self.kind, self.own = kind, own
        self.settings, self.rules, self.scale = settings, settings.model, scale
        self.key = self.rules.key

    @cached_property
    def factors(self) -> tuple[WordedFactor, ...]:
        return tuple(
            WordedFactor(
                key,
                FACTORS[key].field,
                str(FACTORS[key].name),
                str(FACTORS[key].letter),
                str(FACTORS[key].question),
                self.levels_of(key),
            )
            for key in self.rules.factor_keys
        )

    @property
    def severity(self) -> WordedFactor:
        return self.factors[self.rules.severity]

    def levels_of(self, factor: str) -> tuple[FactorLevel, ...]:
        return tuple(
            FactorLevel(
                each.position, each.rating, each.value, each.label, each.descriptions[factor]
            )
            for each in self.scale.levels
        )

    @cached_property
    def factor_list(self) -> str:
        return factor_list(factor.name for factor in self.factors)

    @cached_property
    def bands(self) -> dict[str, WordedBand]:
        """The worst first."""
        own = {band["key"]: band for band in self.own.get("bands", ())}
        return {band.key: self._worded(band, own.get(band.key, {})) for band in self.rules.bands}

    @property
    def band_list(self) -> list[WordedBand]:
        return list(self.bands.values())

    def _worded(self, band: Band, own: Mapping[str, Any]) -> WordedBand:
        usual = vars(self.band_wordings.get(band.key, BandWording(band.key, "grey", "")))
        changed = {name: own[name] for name in usual if own.get(name, "") != ""}
        return WordedBand(**usual | changed | vars(band))

    @property
    def title(self) -> StrOrPromise:
        return self.own.get("name") or self.name

    @property
    def explanation(self) -> str:
        return str(self.summary)

    @property
    def threshold(self) -> float | None:
        """The score at which "act now" starts. None if scores are letters."""
        lowest = min(band.lowest for band in self.rules.bands if band.act_now)
        return None if self.rules.letters else getattr(self.rules, "threshold", lowest)

    @property
    def factor_legend(self) -> str:
        """For a table whose columns are headed by the factors' letters."""
        if not self.rules.has_own_levels:
            return _(
                "O is occurrence, S severity and D detection; a high rating is bad on all three."
            )
        letters = ", ".join(f"{each.letter} = {each.name}" for each in self.factors)
        return _("%(letters)s. A high rating is bad on each.") % {"letters": letters}

    @property
    def score_legend(self) -> str:
        return f"{self.score_name}: {self.direction}"

    @property
    def has_graded_bands(self) -> bool:
        """Its bands say more than "act now" and "planned" do."""
        return self.bands.keys() != WordedModel.band_wordings.keys()

    def scores_in(self, band: WordedBand) -> str:
        """The scores that fall in the band, such as "≥ 200 and < 400"."""
        cut = format_number(self.threshold or 0)
        urgent, other = ("≤", ">") if self.rules.low_is_urgent else ("≥", "<")
        return f"{urgent if band.act_now else other} {cut}"

    def steps(self) -> list[tuple[str, str]]:
        """From the ratings to the score, for an auditor who redoes it."""
        return [(str(self.score_name), f"{self.explanation} {self.direction}")]

    def lookup_table(self) -> list[list[str]]:
        """If the score is read from a table: its headings, then its lines."""
        return []

    def chosen_settings(self) -> list[tuple[str, str | float]]:
        """Those that bear on the score, with their names."""
        scale = [] if self.rules.has_own_levels else [(_("Rating scale"), self.scale.name)]
        return [(_("Risk model"), str(self.title)), *scale]

    def format_score(self, score: Score) -> str:
        if score is None:
            return NO_SCORE
        return score if isinstance(score, str) else format_number(score)

    @property
    def risk_name(self) -> StrOrPromise:
        """Of the figure that measures the risk alone, without the burden of acting."""
        return next(iter(self.figures.values()), self.score_name)

    def format_risk_alone(self, risk: Mapping[str, Any]) -> str:
        """`risk` is a `today`, a `before` or an `after` of a result."""
        return self.format_score(next(iter(risk["figures"].values()), risk["score"]))

    def arithmetic(self, values: Sequence[float], score: Score) -> str:
        """How the team's values give the score, on one line."""
        return f"{' × '.join(map(format_number, values))} = {self.format_score(score)}"

    @property
    def parts(self) -> "_Parts":
        """For `{% include risk_model.parts.NAME %}`: the model's own template, or the plain one."""
        return _Parts(self.key)


@dataclass(frozen=True)
class _Parts:
    folder: str

    def __getitem__(self, name: str) -> list[str]:
        return [f"risk_models/{self.folder}/{name}.html", f"risk_models/{name}.html"]
