"""The admin site: who gets in, its navigation and its home page."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, cast

from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, URLResolver, include, path, reverse
from django.utils.decorators import method_decorator
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe
from django_stubs_ext import StrOrPromise

from apps.accounts.models import User
from apps.actions.models import Action
from apps.backoffice.attention import needing_attention
from apps.core.errors import Forbidden
from apps.core.models import Change
from apps.core.web import form_page, paged
from apps.incidents.models import Incident
from apps.library import models as library
from apps.projects.models import Element, FailureMode, Function, Member, Project, Revision
from apps.reuse.models import Template
from apps.workplaces.models import Person, Workplace

SECTIONS: list[tuple[StrOrPromise, list[type[Model]]]] = [
    (_("Assessments"), [Project, Member, FailureMode, Action, Element, Function]),
    (_("Workplaces"), [Workplace, Person, Incident]),
    (
        _("Library"),
        [
            library.Scale,
            library.SavedModel,
            library.ActionCriterion,
            library.CompetenceCriterion,
            library.SavedExpert,
            library.Profile,
            library.Hazard,
            Template,
        ],
    ),
    (_("Knowledge test"), [library.Question, library.Attempt]),
    (_("Records"), [Change, Revision]),
    (_("Accounts"), [User]),
]


@dataclass(frozen=True)
class Tab:
    label: StrOrPromise
    url: str
    is_current: bool


class Panel(admin.AdminSite):
    def get_urls(self) -> list[URLPattern | URLResolver]:
        """Signing in and passwords have the product's own pages."""
        return [
            path("", self.admin_view(self.index), name="index"),
            *(
                path(f"{model._meta.app_label}/{model._meta.model_name}/", include(pages.urls))
                for model, pages in self._registry.items()
            ),
        ]

    def has_permission(self, request: HttpRequest) -> bool:
        return super().has_permission(request) and request.user.has_perm("projects.view_project")

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        guarded: Callable[..., HttpResponse] = super().admin_view(view, cacheable)

        @form_page
        @wraps(guarded)
        def oversee(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
            if not self.has_permission(request):
                raise Forbidden(_("The admin panel is for OHS specialists and administrators."))
            cast(User, request.user).is_overseeing = True
            return guarded(request, *args, **kwargs)

        return oversee

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        home = reverse("admin:index")
        sections, pages = [Tab(_("Needs attention"), home, request.path == home)], []
        for label, models in SECTIONS:
            if tabs := self._tabs(request, models):
                is_current = any(tab.is_current for tab in tabs)
                sections.append(Tab(label, tabs[0].url, is_current))
                pages += tabs if is_current else []
        return {"admin_sections": sections, "admin_pages": pages}

    def _tabs(self, request: HttpRequest, models: list[type[Model]]) -> list[Tab]:
        tabs = []
        for model in models:
            if self.get_model_admin(model).has_view_permission(request):
                options = model._meta
                url = reverse(f"admin:{options.app_label}_{options.model_name}_changelist")
                name = str(capfirst(options.verbose_name_plural))
                tabs.append(Tab(name, url, request.path.startswith(url)))
        return tabs

    @method_decorator(require_safe)
    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        attention = needing_attention(request.user)
        context = {"attention": attention, "page": paged(request, attention.projects)}
        return render(request, "admin/index.html", self.each_context(request) | context)
