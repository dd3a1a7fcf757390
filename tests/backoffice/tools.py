"""Using the admin panel as a browser does."""

from html.parser import HTMLParser

from django.contrib.auth.models import Group
from django.urls import reverse

from apps.backoffice.roles import SPECIALISTS
from tests.factories import make_user


def make_specialist(**fields):
    user = make_user(is_staff=True, **fields)
    user.groups.add(Group.objects.get(name=SPECIALISTS))
    return user


def url(target, page=None):
    """A model's list, or a row's page."""
    is_model = isinstance(target, type)
    page = page or ("changelist" if is_model else "change")
    name = f"admin:{target._meta.app_label}_{target._meta.model_name}_{page}"
    return reverse(name, args=[] if is_model else [target.pk])


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.open, self.skipping = {}, None, False

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name = attributes.get("name")
        self.skipping |= tag == "template"
        if self.skipping:
            return
        is_choice = attributes.get("type") in ("checkbox", "radio")
        if tag == "input" and (not is_choice or "checked" in attributes):
            self.values[name] = attributes.get("value", "on" if "checked" in attributes else "")
        elif tag in ("select", "textarea"):
            self.open = (tag, name)
        elif tag == "option" and ("selected" in attributes or self.open[1] not in self.values):
            self.values[self.open[1]] = attributes["value"]

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] = data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        self.skipping &= tag != "template"
        if tag != "option":
            self.open = None


def controls(response, start='<form method="post" novalidate>'):
    """What the page's main form would send if it were saved as it stands."""
    parser = _Controls()
    parser.feed(response.text.partition(start)[2])
    return parser.values


def submit(client, address, changes, *, opened=None):
    """Open the page, change some fields and save. False unticks a box."""
    values = controls(opened or client.get(address)) | changes
    return client.post(address, {name: x for name, x in values.items() if x is not False})


def errors(response):
    assert response.status_code == 200
    return response.context["form"].errors


def act(client, action, *rows):
    data = {"action": action, "index": 0, "_selected_action": [row.pk for row in rows]}
    return client.post(url(type(rows[0])), data, follow=True)


def listed(client, model, **query):
    response = client.get(url(model), query)
    assert response.status_code == 200
    return response.context["cl"].result_list
