"""The risk model and the levels on which a sheet's ratings are read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.core.text import fold
from apps.library.definitions import ScaleDefinition
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.definition import OwnLevel
from apps.library.risk_models.registry import WORDED_MODELS, worded_model
from apps.scoring.inputs import Settings
from apps.scoring.risk_models import RISK_MODELS
from apps.scoring.scales import RATING_SCALES
from apps.worksheets.grid.sheet import Workbook
from apps.worksheets.reading import values
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.fatality import fatal_severity
from apps.worksheets.reading.ladders import Ladder, holding, level_ladders
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.levels import Usage, can_be_a_level, chosen_words
from apps.worksheets.reading.vocabulary import in_sheet_order, squash

Level = int | float | str
"""As a study file writes it: 7, 0.5 or "MH"."""

COUNTING_SCALES = ("five_point", "ten_point")
"""A matrix can be given the size of one of these."""
_USUAL_SCALE = Settings().rating_scale.key
_SIZE = re.compile(r"(?<!\d)([3-9]|10)\s?[x×*]\s?\1(?!\d)", re.IGNORECASE)
_CODE = re.compile(r"[a-z]([1-9]|10)")  # as in S1 to S5
_SMALLEST_MATRIX = 3
_TELLING_RATINGS = 16  # with fewer, the top level may just not have been given


@dataclass
class Scale:
    model: WordedModel
    study_keys: dict[str, Any]
    """What a study file needs in order to have this model."""
    words: dict[str, dict[str, float | None]] = field(default_factory=dict)
    """By factor: each word in its columns, and the number that it was read as."""

    @property
    def key(self) -> str:
        return self.model.settings.rating_scale.key

    @property
    def name(self) -> str:
        if not self.model.rules.has_own_levels:
            return self.key
        return " × ".join(str(len(factor.levels)) for factor in self.model.factors)

    @property
    def has_boundary_rule(self) -> bool:
        return self.model.rules.has_own_levels and not counts_from_one(self.model.key)

    @cached_property
    def levels(self) -> dict[str, tuple[Level, ...]]:
        """By factor, from harmless to worst."""
        return {f.key: tuple(level.rating for level in f.levels) for f in self.model.factors}

    @cached_property
    def in_words(self) -> bool:
        return any(isinstance(level, str) for own in self.levels.values() for level in own)

    @cached_property
    def formula(self) -> str:
        letters = {factor.key: factor.letter for factor in self.model.factors}
        return " × ".join(letters[key] for key in in_sheet_order(letters))

    def read(self, factor: str, text: str, *, reverse: bool = False) -> Level | None:
        own = next(each.levels for each in self.model.factors if each.key == factor)
        levels, said = self.levels[factor], squash(text)
        meant = next(
            (n for word, n in self.words.get(factor, {}).items() if squash(word) == said), None
        )
        stated = next((each.rating for each in own if each.value == meant), None)
        labelled = next((each.rating for each in own if fold(each.label) == fold(text)), None)
        for candidate in (
            stated,
            text,
            values.number(text),
            text.upper(),
            labelled,
            values.term(text),
        ):
            if candidate in levels:
                position = levels.index(candidate)
                return levels[-1 - position if reverse else position]
        return None


def counts_from_one(key: str) -> bool:
    """As a matrix does, whose size a sheet may change. Fine-Kinney's levels only gain values."""
    rules = Settings(risk_model=key).model
    levels = (enumerate(factor.levels, start=1) for factor in rules.factors)
    return rules.has_own_levels and all(at == level.value for own in levels for at, level in own)


def matrix_size(layout: Layout) -> int:
    """By a title such as "5×5". Otherwise 0."""
    size = _SIZE.search(layout.title) if counts_from_one(layout.model) else None
    return int(size[1]) if size else 0


class ScaleFinder:
    def __init__(
        self, workbook: Workbook, main: Layout, rows: Mapping[Layout, list[int]], choices: Choices
    ) -> None:
        """`rows` are those of failure modes, so that no legend or total adds a level."""
        self.workbook, self.main, self.choices, self.notes = workbook, main, choices, main.notes
        self.usage = {factor: Usage(factor, list(rows)) for factor in main.factors}
        for usage in self.usage.values() if not choices.unrated else ():
            for layout, own in rows.items():
                usage.count(layout, own)

    def on_model(self, model: WordedModel) -> Scale:
        """For a project that has its model and its levels already."""
        ladders = self._ladders(model.key, model)
        settings = {"rating_scale": model.settings.rating_scale.key}
        return Scale(model, {"settings": settings}, self._words(ladders))

    def as_saved(self, saved: WordedModel) -> Scale:
        """For an export. Its levels stay, also if another model of its factors is chosen."""
        key = self.choices.risk_model
        if key in ("", saved.key):
            return self.on_model(saved)
        settings = replace(saved.settings, risk_model=key, own=Settings().own)
        scale = self.on_model(WORDED_MODELS[key](settings, saved.scale, saved.kind, {}))
        scale.study_keys["settings"]["risk_model"] = key
        return scale

    def find(self, own_scale: ScaleDefinition | None, *, trust_header: bool) -> Scale:
        choices = self.choices
        if choices.scale and choices.scale not in RATING_SCALES and not own_scale:
            message = _("The scale must be one of: %(scales)s.")
            raise Invalid(message % {"scales": ", ".join(RATING_SCALES)}, place="scale")
        key = choices.risk_model or self.main.model
        ladders = self._ladders(key, None)
        settings: dict[str, Any] = {"rating_scale": _USUAL_SCALE, "risk_model": key}
        keys: dict[str, Any] = {}
        if not RISK_MODELS[key].has_own_levels:
            settings["rating_scale"] = choices.scale or self._guess(ladders, trust_header)
            keys |= {"scale": own_scale} if own_scale else {}
        elif levels := self._own_levels(key, ladders):
            keys["model"] = {"levels": levels}
        if "fatal_severity" in WORDED_MODELS[key].asks_for:
            settings["fatal_severity"] = fatal_severity(self.workbook, self.main)
        if choices.on_boundary:
            settings["on_boundary"] = choices.on_boundary
        model = worded_model(settings, keys.get("scale"), "workplace", keys.get("model"))
        usual = Settings()
        changed = {name: value for name, value in settings.items() if value != getattr(usual, name)}
        return Scale(model, keys | {"settings": changed}, self._words(ladders))

    def _guess(self, ladders: dict[str, Ladder], trust_header: bool) -> str:
        """Numbers, even small ones, are on the ten-point scale. Only a header can say otherwise."""
        used = self.usage.values()
        texts = [text for usage in used for text in usage.texts.elements()]
        terms = [text for text in texts if values.term(text)]
        # L, M and H alone are three letters, not three of the seven terms.
        if (
            2 * len(terms) > len(texts)
            and any(len(text) > 1 for text in terms)
            and not any(ladders.values())
        ):
            return "seven_term"
        meant = [number for ladder in ladders.values() for number in ladder.values()]
        highest = max([*meant, *(number for usage in used for number in usage.numbers)], default=0)
        declared = {usage.declared_top for usage in used} - {0}
        is_five = (trust_header and declared == {5}) or (max(meant, default=0) == 5)
        return "five_point" if is_five and highest <= 5 else _USUAL_SCALE

    def _ladders(self, key: str, model: WordedModel | None) -> dict[str, Ladder]:
        """By factor. A person's word counts first, then the file's legend, then usual wordings."""
        found, usual = {}, {}
        for factor, usage in self.usage.items():
            said = chosen_words(self.choices.words, factor, self.usage)
            words = set(map(squash, usage.words))
            found[factor] = {
                word: number for word, number in said.items() if word in map(squash, usage.texts)
            }
            is_termed = not RISK_MODELS[key].has_own_levels and all(map(values.term, usage.words))
            if words <= said.keys() or is_termed:
                continue
            codes = {word: _CODE.fullmatch(word) for word in words}
            if all(codes.values()) and len({word[0] for word in words}) == 1:
                found[factor] = {w: float(code[1]) for w, code in codes.items() if code} | found[
                    factor
                ]
            elif legend := usage.from_legend(self.workbook.sheets):
                found[factor] = legend | found[factor]
            elif any(len(word) > 1 or not word.isascii() for word in words) or words <= {
                "l",
                "m",
                "h",
            }:
                usual[factor] = list(holding(level_ladders(key, factor), words - said.keys()))
        # "Low" is the first of three levels, but the second of five if another factor has five.
        size = max((max(fitting[0].values()) for fitting in usual.values() if fitting), default=0)
        for factor, fitting in usual.items():
            top = (
                next((f.levels[-1].value for f in model.factors if f.key == factor), 0)
                if model
                else 0
            )
            wanted = top or self._stated_top(factor)
            alike = [each for each in fitting if max(each.values()) == (wanted or size)]
            found[factor] = next(iter(alike if wanted else alike + fitting), {}) | found[factor]
        return found

    def _words(self, ladders: dict[str, Ladder]) -> dict[str, dict[str, float | None]]:
        words = {}
        for factor, usage in self.usage.items():
            ladder = ladders[factor]
            texts = [*usage.words, *(text for text in usage.texts if squash(text) in ladder)]
            once = {squash(text): text for text in texts}
            words[factor] = {text: ladder.get(word) for word, text in once.items()}
        return {factor: own for factor, own in words.items() if own}

    def _stated_top(self, factor: str) -> float:
        """Of a matrix: by a person's choice, by the factor's header, or by a title such as 5×5."""
        if self.choices.scale in COUNTING_SCALES and counts_from_one(self.main.model):
            return RATING_SCALES[self.choices.scale].top_value
        return self.usage[factor].declared_top or matrix_size(self.main)

    def _own_levels(self, key: str, ladders: dict[str, Ladder]) -> dict[str, list[OwnLevel]]:
        """Those of the factors whose levels are not the model's usual ones."""
        rules = Settings(risk_model=key).model
        usual = {f.key: [level.value for level in f.levels] for f in rules.factors}
        used = {f: self._used(f, usual[f][-1]) | {*ladders[f].values()} for f in usual}
        if counts_from_one(key):
            levels = {f: self._from_one(f, used, usual[f][-1], ladders[f]) for f in usual}
        else:
            levels = {f: sorted({*usual[f], *used[f], *self.usage[f].listed}) for f in usual}
        own = {}
        for factor, numbers in levels.items():
            found = list(filter(can_be_a_level, numbers))
            if found != usual[factor] and 1 < len(found) <= limits.SCALE_LEVELS:
                words = {ladders[factor].get(squash(w)): w for w in self.usage[factor].words}
                words |= self.usage[factor].listed.items()
                own[factor] = [
                    OwnLevel(value=n, description=words[n]) if n in words else OwnLevel(value=n)
                    for n in found
                ]
        return own

    def _used(self, factor: str, usual_top: float) -> set[float]:
        """Without slips: a 55 among ratings up to 5 would make every other hazard look mild."""
        numbers = self.usage[factor].numbers
        if top := self._stated_top(factor):
            past = sum(count for number, count in numbers.items() if number > top)
            if past <= max(1, numbers.total() / 5) or self.choices.scale:
                return {number for number in numbers if number <= top}
        used = sorted(numbers)
        while (
            used[1:]
            and used[-1] > 2 * usual_top >= 2 * used[-2]
            and numbers[used[-1]] <= max(1, numbers.total() / 20)
        ):
            used.pop()
        return set(used)

    def _from_one(
        self, factor: str, used: dict[str, set[float]], usual_top: float, ladder: Ladder
    ) -> Sequence[float]:
        usage, own = self.usage[factor], used[factor]
        top = max([self._stated_top(factor), *own])
        if len(usage.listed) > 2 and not self.choices.scale:
            return sorted({*usage.listed, *own})
        fractions = sum(count for n, count in usage.numbers.items() if n in own and n != int(n))
        if fractions > usage.numbers.total() / 5 or top > limits.SCALE_LEVELS:
            return sorted({*own, top}) if len({*own, top}) > 1 else sorted({min(top / 2, 1), top})
        highest = max((n for each in used.values() for n in each), default=0)
        if not (self._stated_top(factor) or len(ladder) > len(usage.words)):
            given = sum(each.numbers.total() for each in self.usage.values())
            may_be_usual = not highest or (highest > _SMALLEST_MATRIX and given < _TELLING_RATINGS)
            if highest <= usual_top:  # then it is square
                top = usual_top if may_be_usual else highest
            top = max(top, _SMALLEST_MATRIX)
        return sorted({*range(1, int(top) + 1), *own})
