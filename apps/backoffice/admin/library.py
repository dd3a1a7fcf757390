from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from apps.backoffice.admin.base import ReadOnlyAdmin, ServiceAdmin, actor, admin_url
from apps.backoffice.forms.hybrid_scales import ScaleForm
from apps.backoffice.forms.library import CriterionForm, StarterTextForm
from apps.backoffice.forms.people import ExpertForm, ProfileForm, competence_topic
from apps.backoffice.forms.saved_models import MATRIX_SIZES, USUAL_START, SavedModelForm
from apps.backoffice.listing import Filter
from apps.core.forms import by_label
from apps.core.text import search, sort_key
from apps.library import builtin, models, services
from apps.library.risk_models.definition import COLOURS
from apps.library.risk_models.grids import grids_of
from apps.library.risk_models.registry import WORDED_MODELS
from apps.library.selectors import HAZARD_TEXTS
from apps.library.starter import in_readers_language


class LibraryAdmin(ServiceAdmin):
    deletion_note = _("Projects have their own copy, so none of them changes.")

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        services.save_entry(actor(request), obj)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        services.delete_entry(actor(request), obj)


@admin.register(models.Scale)
class ScaleAdmin(LibraryAdmin):
    introduction = _(
        "Your company's own scales, offered beside the three built-in ones. A project copies its "
        "scale, so an edit here changes no existing score."
    )
    add_label = _("Add a rating scale")
    list_display = ["name", "level_names", "in_use"]
    search_fields = ["name"]
    alphabetical = ["name"]

    form = ScaleForm
    change_form_template = "admin/scale_form.html"
    fields = ["name", "flag_from", "dispute_gap", "key", "in_use"]
    starts = builtin.SCALE_NAMES

    def get_queryset(self, request: HttpRequest) -> QuerySet[models.Scale]:
        return super().get_queryset(request).prefetch_related("levels")

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        services.save_scale(actor(request), obj, form.kept_levels())

    @admin.display(description=_("levels"))
    def level_names(self, scale: models.Scale) -> str:
        return ", ".join(map(str, scale.levels.all()))


@admin.register(models.SavedModel)
class SavedModelAdmin(LibraryAdmin):
    introduction = _(
        "Your company's own levels, wording and bands, offered beside the five built-in models. "
        "A project keeps its copy, so an edit here changes no existing score."
    )
    add_label = _("Add a risk model")
    list_display = ["name", "based_on", "in_use"]
    search_fields = ["name"]
    alphabetical = ["name"]

    form = SavedModelForm
    change_form_template = "admin/saved_model_form.html"
    fields = ["name", "key", "in_use"]
    colours = COLOURS
    starts = {f"start={key}": model.name for key, model in WORDED_MODELS.items()} | {
        f"start={USUAL_START}&size={size}": f"{size} × {size}" for size in MATRIX_SIZES
    }

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> HttpResponse:
        preview = context["adminform"].form.preview
        context["grids"] = grids_of(preview) if preview else []
        return super().render_change_form(request, context, *args, **options)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        services.save_risk_model(actor(request), obj)

    @admin.display(description=_("based on"))
    def based_on(self, saved: models.SavedModel) -> str:
        return str(WORDED_MODELS[saved.risk_model].name)


class CriterionAdmin(LibraryAdmin):
    add_label = _("Add a criterion")
    answer_order: Any
    list_display = ["worded_name", "worded_question", "in_use"]
    form = CriterionForm

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        # Saved comparisons and competence name a criterion by its code, so that stays.
        main = ["name", "question", *([] if obj else ["key"]), "in_use"]
        answers = {"description": self.answer_order, "fields": self.model.ANSWER_FIELDS}
        return [(None, {"fields": main}), (_("Answers"), answers)]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request) and not (obj and obj.key in obj.BUILT_IN)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        services.delete_criterion(actor(request), obj)

    @admin.display(description=_("name"))
    def worded_name(self, criterion: models.LibraryCriterion) -> str:
        return criterion.worded.name

    @admin.display(description=_("question"))
    def worded_question(self, criterion: models.LibraryCriterion) -> str:
        return criterion.worded.question


@admin.register(models.ActionCriterion)
class ActionCriterionAdmin(CriterionAdmin):
    introduction = _("What teams rate a corrective action on. New projects copy those in use.")
    answer_order = _(
        "Answer 1 speaks most for doing the action soon, and answer 5 most for letting it wait."
    )


@admin.register(models.CompetenceCriterion)
class CompetenceCriterionAdmin(CriterionAdmin):
    introduction = _(
        "What decides how much a member's vote counts. New projects copy those in use."
    )
    answer_order = _("Answer 1 gives a member the least weight, and answer 5 the most.")


class ComparerAdmin(LibraryAdmin):
    search_fields = ["name"]
    alphabetical = ["name", "title"]

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: Any = None) -> Any:
        self.message_user(request, _("Saved. The comparisons can now be entered below."))
        return redirect(admin_url(self.model, "change", obj.pk))


@admin.register(models.SavedExpert)
class ExpertAdmin(ComparerAdmin):
    introduction = _(
        "Experts say once which competence criteria matter most. New projects copy their answers."
    )
    add_label = _("Add an expert")
    list_display = ["name", "verdict", "comparison_scale", "in_use"]
    form = ExpertForm
    fields = ["name", "comparison_scale", "in_use"]

    def prepare_rows(self, request: HttpRequest, rows: Sequence[Any]) -> None:
        topic = competence_topic()
        for row in rows:
            row.outcome = topic.verdict(row)

    @admin.display(description=_("comparisons"))
    def verdict(self, expert: Any) -> str:
        return expert.outcome


@admin.register(models.Profile)
class ProfileAdmin(ComparerAdmin):
    introduction = _(
        "A person's competence and comparisons, copied into each project that they are added to."
    )
    add_label = _("Add a profile")
    list_display = ["name", "title", "certificate_number", "user"]
    list_select_related = ["user"]
    search_fields = ["name", "title", "certificate_number", "user__username"]
    form = ProfileForm
    fields = ["name", "user", ("title", "certificate_number"), "comparison_scale"]


class StarterTextAdmin(LibraryAdmin):
    """Starter texts are stored in English, so these lists translate before they show or search."""

    form = StarterTextForm
    actions = ["remove"]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        if not search_term.strip():
            return queryset, False
        finds, rows = search(search_term), queryset.values_list("pk", *self.search_fields)
        found = [pk for pk, *cells in rows if finds(*map(in_readers_language, cells))]
        return queryset.filter(pk__in=found), False

    def prepare_rows(self, request: HttpRequest, rows: Sequence[Any]) -> None:
        for row in rows:
            for name in self.search_fields:
                setattr(row, name, in_readers_language(getattr(row, name)))

    @admin.action(description=_("Delete"), permissions=["delete"])
    def remove(self, request: HttpRequest, rows: QuerySet[Any]) -> None:
        self.apply_to(request, rows, lambda row: self.delete_model(request, row))

    remove.question = _("Delete these for good?")  # type: ignore[attr-defined]


class CategoryFilter(Filter):
    title = _("category")
    parameter_name = "category"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        hazards = models.Hazard.objects.exclude(category="")
        names = set(hazards.values_list("category", flat=True))
        return by_label((name, in_readers_language(name)) for name in names)

    def narrow(self, request: HttpRequest, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        return rows.filter(category=value)


@admin.register(models.Hazard)
class HazardAdmin(StarterTextAdmin):
    introduction = _("Worksheets suggest from these, and facilitators can add their own.")
    add_label = _("Add a hazard")
    list_display = ["name", "category", "effect", "action"]
    list_filter = [CategoryFilter]
    search_fields = fields = HAZARD_TEXTS
    sortable_by = ["category"]

    def sort_keys(self, request: HttpRequest, rows: QuerySet[Any], column: str) -> dict[int, Any]:
        language, categories = get_language(), rows.values_list("pk", "category")
        return {pk: sort_key(in_readers_language(name), language) for pk, name in categories}


@admin.register(models.Question)
class QuestionAdmin(StarterTextAdmin):
    introduction = _(
        "Each test draws up to ten of the questions in use, and shuffles their answers. Members "
        "never see which answer is right."
    )
    add_label = _("Add a question")
    deletion_note = _("Tests already taken keep their score.")
    list_display = ["text", "right_answer", "in_use"]
    list_filter = ["in_use"]
    search_fields = ["text", "right_answer", "wrong_answer_1", "wrong_answer_2", "wrong_answer_3"]
    fields = [*search_fields, "in_use"]
    sortable_by = ["in_use"]


@admin.register(models.Attempt)
class AttemptAdmin(ReadOnlyAdmin):
    introduction = _("A score under 50 asks for retraining and another try.")
    list_display = facts = ("user", "score", "outcome", "finished_at")
    list_display_links = None
    list_select_related = ["user"]
    search_fields = ["user__name", "user__username"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[models.Attempt]:
        return super().get_queryset(request).exclude(score=None)

    @admin.display(description=_("outcome"))
    def outcome(self, attempt: models.Attempt) -> str:
        tone, text = ("success", _("Passed")) if attempt.passed else ("warning", _("Not passed"))
        return format_html('<span class="badge {}">{}</span>', tone, text)
