"""Ordering and filtering lists the same way on every database."""

from collections.abc import Iterable
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.views.main import ChangeList
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.core.forms import by_label
from apps.projects.access import visible_projects
from apps.workplaces.access import visible_workplaces


class Listing(ChangeList):
    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        pages: Any = self.model_admin
        leading = str(self.queryset.query.order_by[0])
        if keys := pages.sort_keys(request, self.queryset, leading.lstrip("-")):
            ordered = sorted(keys, key=keys.get, reverse=leading.startswith("-"))
            self.result_list = self._page_of(ordered)
        self.result_list = list(self.result_list)
        pages.prepare_rows(request, self.result_list)

    def _page_of(self, ordered: list[int]) -> list[Any]:
        start = (self.page_num - 1) * self.list_per_page if self.multi_page else 0
        ids = ordered[start : start + self.list_per_page]
        rows = self.queryset.in_bulk(ids)
        return [rows[pk] for pk in ids if pk in rows]


class Filter(admin.SimpleListFilter):
    """Subclasses list their `options` and say how one of them narrows the rows."""

    options: dict[str, Any] = {}

    def lookups(self, request: HttpRequest, model_admin: Any) -> Iterable[tuple[str, Any]]:
        return self.options.items()

    def has_output(self) -> bool:
        return True

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if (value := self.value()) is None:
            return queryset
        if value not in dict(self.lookup_choices):
            raise IncorrectLookupParameters
        return self.narrow(request, queryset, value)

    def narrow(self, request: HttpRequest, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        raise NotImplementedError


class ProjectFilter(Filter):
    title = _("project")
    parameter_name = "project"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self.path = model_admin.path_to_project
        names = visible_projects(request.user).values_list("pk", "name")
        return by_label((str(pk), name) for pk, name in names)

    def narrow(self, request: HttpRequest, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        return rows.filter(**{self.path: value})


class WorkplaceFilter(ProjectFilter):
    title = _("workplace")
    parameter_name = "workplace"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self.path = model_admin.path_to_workplace
        names = visible_workplaces(request.user).values_list("pk", "name")
        return by_label((str(pk), name) for pk, name in names)
