"""The settings of each kind of analysis. The service checks them with the forms that pages show."""

from collections.abc import Collection, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.errors import Conflict, Invalid
from apps.core.forms import NumberField
from apps.library.risk_models.base import WordedModel
from apps.projects.models import Project
from apps.results.methods import METHOD_NAMES
from apps.scoring.methods import SIMULATED_METHODS, WEIGHTED_METHODS
from apps.scoring.risk_models.hybrid_sweeps import PUBLISHED_SCENARIOS
from apps.scoring.sensitivity.noise import Noise
from apps.scoring.sensitivity.reading import act_now_method
from apps.scoring.sensitivity.simulation import MAX_DRAWS, SimulationPlan, most_draws
from apps.sensitivity.models import Analysis
from apps.sensitivity.wording import method_name

MAX_SEED = 2**32 - 1


class MethodOptions(forms.Form):
    """The choice of a method to rank by, among `methods` and the project's own score."""

    methods: Collection[str] = (*WEIGHTED_METHODS, "classic", "grey_equal")
    varies_weights = False

    def __init__(self, model: WordedModel, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rules, own = model.rules, model.rules.score_key
        keys = [key for key in self.methods if key in rules.methods]
        if own not in keys and not self.varies_weights:
            keys.insert(0, own)
        apart = [key for key in keys if act_now_method(model.settings, key) != own]
        help_text = _("“Act now” goes by %(score)s, unless you choose %(methods)s.") % {
            "score": model.score_name,
            "methods": " / ".join(str(METHOD_NAMES[key]) for key in apart),
        }
        method = forms.ChoiceField(
            label=_("Rank by"),
            help_text=help_text if apart else "",
            choices=[(key, method_name(model, key)) for key in keys],
            initial=own if own in keys else next(key for key in keys if key not in apart),
        )
        self.fields = {"method": method, **self.fields}


class WeightedOptions(MethodOptions):
    methods = WEIGHTED_METHODS
    varies_weights = True


class SimulationOptions(MethodOptions):
    methods = SIMULATED_METHODS

    draws = forms.IntegerField(
        label=gettext_lazy("Draws"), min_value=1, max_value=MAX_DRAWS, initial=SimulationPlan.draws
    )
    move_probability = NumberField(
        label=gettext_lazy("Chance that a rating moves"),
        help_text=gettext_lazy("One level down with this chance, and one level up with the same."),
        min_value=0,
        max_value=0.5,
        initial=Noise.move_probability,
    )
    concentration = NumberField(
        label=gettext_lazy("Firmness of the weights"),
        help_text=gettext_lazy(
            "The Dirichlet concentration: the higher, the less the weights vary. "
            "Leave it empty to keep them fixed."
        ),
        required=False,
        min_value=1,
        max_value=1_000_000,
        initial=Noise.concentration,
    )
    top = forms.IntegerField(
        label=gettext_lazy("Size of the top group"),
        help_text=gettext_lazy("Counts how often each failure mode ranks this high or higher."),
        min_value=1,
        max_value=1_000,
        initial=SimulationPlan.top,
    )
    seed = forms.IntegerField(
        label=gettext_lazy("Seed"),
        help_text=gettext_lazy("The same seed, settings and data always give the same answer."),
        min_value=0,
        max_value=MAX_SEED,
        initial=SimulationPlan.seed,
    )


FORMS: dict[str, type[MethodOptions]] = {
    Analysis.Kind.SCENARIOS: WeightedOptions,
    Analysis.Kind.SWEEPS: WeightedOptions,
    Analysis.Kind.MEMBERS: MethodOptions,
    Analysis.Kind.SIMULATION: SimulationOptions,
}


def kinds_for(project: Project) -> list[Analysis.Kind]:
    has_weights = project.worded_model.rules.weighs_factors
    return [kind for kind in Analysis.Kind if has_weights or not FORMS[kind].varies_weights]


def require_kind(project: Project, kind: str) -> None:
    if kind not in kinds_for(project):
        message = _("This risk model gives its factors no weights, so none can be varied.")
        raise Conflict(message)


def defaults(project: Project, kind: str) -> dict[str, Any]:
    """A very large project gets as many draws as it can have."""
    require_kind(project, kind)
    fields = FORMS[kind](project.worded_model).fields
    values = {name: field.initial for name, field in fields.items()}
    if "draws" in values:
        values["draws"] = min(values["draws"], most_draws(*_size(project)))
    return values


def cleaned(project: Project, kind: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Every setting of that kind, with the defaults where none is given."""
    if kind not in Analysis.Kind.values:
        message = _("The kind of analysis must be one of: %(kinds)s.")
        raise Invalid(message % {"kinds": ", ".join(FORMS)}, place="kind")
    if not isinstance(given, Mapping):
        raise Invalid(_("The settings must be names with their values."), place="settings")
    values = defaults(project, kind)
    for name, value in given.items():
        if name not in values:
            raise Invalid(_("This analysis has no such setting."), place=str(name))
        values[name] = value
    # As text, so that true, a list or a huge integer is refused like any other non-number.
    texts = {name: "" if value is None else str(value) for name, value in values.items()}
    form = FORMS[kind](project.worded_model, texts)
    for name, errors in form.errors.items():
        raise Invalid(str(errors[0]), place=name)
    values = form.cleaned_data
    if "draws" in values:
        check_draws(values["draws"], *_size(project))
    if kind == Analysis.Kind.SCENARIOS:
        values["scenarios"] = scenarios_to_try(project)
    return values


def check_draws(draws: int, members: int, rows: int) -> None:
    if draws > (limit := most_draws(members, rows)):
        message = _("A project of this size can have at most %(limit)d draws.")
        raise Invalid(message % {"limit": limit}, place="draws")


def scenarios_to_try(project: Project) -> list[dict[str, Any]]:
    """The published ones, which have no name, and then the project's own."""
    published = [{"name": "", "factor_weights": weights} for weights in PUBLISHED_SCENARIOS]
    return [*published, *map(dict, project.scenarios.values("name", "factor_weights"))]


def _size(project: Project) -> tuple[int, int]:
    return project.members.filter(rates=True).count(), project.failure_modes.count()
