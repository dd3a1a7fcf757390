"""Searching, ordering and filtering lists the same way on every database."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.views.main import ChangeList
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.forms import by_label
from apps.core.text import fold
from apps.projects.access import visible_projects

_ALPHABETS_END = 0x530  # Latin, Greek and Cyrillic
_ACCENTS = "\u0300-\u036f"


def holding_every_word(query: str, fields: Sequence[str]) -> Q:
    """Matches as `fold` does, but inside the database: "celik" finds ÇELİK."""
    condition = Q()
    for word in re.sub(f"[{_ACCENTS}]", "", query[: limits.NAME_LENGTH]).split():
        pattern = f"[{_ACCENTS}]*".join(map(_any_spelling, word))
        condition &= Q(*((f"{field}__regex", pattern) for field in fields), _connector=Q.OR)
    return condition


def _any_spelling(character: str) -> str:
    if not character.isalpha():
        return re.escape(character)
    return f"[{character}{_spellings().get(fold(character), '')}]"


@cache
def _spellings() -> dict[str, str]:
    letters: dict[str, str] = defaultdict(str)
    for letter in filter(str.isalpha, map(chr, range(_ALPHABETS_END))):
        letters[fold(letter)] += letter
    return dict(letters)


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
