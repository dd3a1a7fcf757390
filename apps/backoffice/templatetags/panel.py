"""The parts of Django's lists and forms, as data for our own templates."""

from typing import Any

from django import template
from django.contrib.admin.templatetags.admin_list import result_headers
from django.contrib.admin.templatetags.admin_urls import add_preserved_filters
from django.contrib.admin.utils import display_for_field, label_for_field, lookup_field
from django.contrib.admin.views.main import ORDER_VAR, PAGE_VAR
from django.http import HttpRequest
from django.utils.text import Truncator, capfirst

from apps.approvals.history.wording import plain
from apps.backoffice.admin.base import ServiceAdmin
from apps.backoffice.listing import Listing

register = template.Library()

CELL_LENGTH = 160


@register.simple_tag
def fact(pages: ServiceAdmin, row: Any, name: str) -> dict[str, Any]:
    field, _attribute, value = lookup_field(name, row, pages)
    if isinstance(value, bool):
        value = plain(value)
    elif field and not field.is_relation:
        value = display_for_field(value, field, "")
    return {
        "name": name,
        "label": capfirst(str(label_for_field(name, pages.model, pages))),
        "value": pages.get_empty_value_display() if value in (None, "") else value,
    }


@register.simple_tag(takes_context=True)
def table_of(context: Any, listing: Listing) -> dict[str, Any]:
    pages: Any = listing.model_admin
    columns = [
        _column(listing, index, header)
        for index, header in enumerate(result_headers(listing))
        if listing.list_display[index] != "action_checkbox"
    ]
    rows = []
    for row in listing.result_list:
        cells = [fact(pages, row, name) for name in pages.list_display]
        for cell in cells:
            if type(cell["value"]) is str:
                cell["value"] = Truncator(cell["value"]).chars(CELL_LENGTH)
        url = listing.list_display_links and add_preserved_filters(
            context, listing.url_for_result(row)
        )
        rows.append({"pk": str(row.pk), "url": url, "cells": cells, "basis": pages.basis(row)})
    return {"columns": columns, "rows": rows}


def _column(listing: Listing, index: int, header: dict[str, Any]) -> dict[str, Any]:
    """One column sorts at a time."""
    column = {"label": capfirst(header["text"])}
    if header["sortable"]:
        order = listing.params.get(ORDER_VAR)
        column["sort"] = {str(index): "ascending", f"-{index}": "descending"}.get(str(order))
        following = f"-{index}" if column["sort"] == "ascending" else str(index)
        column["url"] = listing.get_query_string({ORDER_VAR: following})
    return column


@register.simple_tag
def filters_of(listing: Listing) -> list[dict[str, Any]]:
    menus = []
    for spec in listing.filter_specs:
        everything, *choices = spec.choices(listing)
        if choices:
            chosen = next((choice for choice in choices if choice["selected"]), None)
            menus.append({"title": spec.title, "chosen": chosen, "choices": [everything, *choices]})
    return menus


@register.simple_tag
def page_of(listing: Listing) -> dict[str, Any]:
    page = listing.paginator.get_page(listing.page_num)
    return {
        "page": page,
        "previous": page.has_previous() and listing.get_query_string({PAGE_VAR: page.number - 1}),
        "next": page.has_next() and listing.get_query_string({PAGE_VAR: page.number + 1}),
    }


@register.simple_tag
def buttons_of(pages: ServiceAdmin, request: HttpRequest) -> list[dict[str, Any]]:
    return [
        {"name": name, "label": label, "question": getattr(function, "question", "")}
        for function, name, label in pages.get_actions(request).values()
    ]
