from typing import Any

from django import forms

from apps.core.errors import Invalid
from apps.reports.orders import Order


class OrderForm(forms.Form):
    """Only reads the request. The services check the order against the project."""

    kind = forms.CharField()
    revision = forms.IntegerField(required=False)
    photos = forms.BooleanField(required=False)
    member = forms.IntegerField(required=False)
    document = forms.CharField(required=False, empty_value=Order.document)


def order_from(data: Any) -> Order:
    form = OrderForm(data)
    for name, errors in form.errors.items():
        raise Invalid(str(errors[0]), place=name)
    values = form.cleaned_data
    return Order(member_id=values.pop("member"), **values)
