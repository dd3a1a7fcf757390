"""Forms as a browser holds them, to be sent later, or twice."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from django.test import Client


@dataclass
class OpenForm:
    client: Client
    address: str
    values: dict = field(default_factory=dict)
    options: dict = field(default_factory=dict)
    """The values of each set of radio buttons."""
    buttons: dict = field(default_factory=dict)
    """The attributes of each button, by its words."""

    def send(self, changes=None, *, press=None):
        """False unticks a box."""
        button = self.buttons[press] if press else {}
        values = self.values | (changes or {})
        if "name" in button:
            values[button["name"]] = button.get("value", "")
        values = {name: value for name, value in values.items() if value is not False}
        return self.client.post(button.get("formaction", self.address), values)

    def keeping(self, name, whose):
        """The decision on a clash: "yours", "theirs" or "both"."""
        (value,) = (each for each in self.options[f"keep-{name}"] if each.startswith(whose))
        return {f"keep-{name}": value}


class _Forms(HTMLParser):
    def __init__(self, client, address):
        super().__init__()
        self.client, self.address, self.forms, self.open = client, address, [], None

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name, kind = attributes.get("name"), attributes.get("type")
        if tag == "form":
            self.forms.append(OpenForm(self.client, attributes.get("action", self.address)))
        if not self.forms:
            return
        form = self.forms[-1]
        if kind == "radio":
            form.options.setdefault(name, []).append(attributes["value"])
        if tag == "input" and name and kind != "file":
            if kind not in ("checkbox", "radio") or "checked" in attributes:
                value = attributes.get("value", "on" if kind == "checkbox" else "")
                form.values.setdefault(name, []).append(_as_sent(value))
        elif tag in ("select", "textarea", "button"):
            self.open = (tag, attributes)
        elif tag == "option" and self.open:
            name = self.open[1]["name"]
            if "selected" in attributes or name not in form.values:
                form.values[name] = [attributes["value"]]

    def handle_data(self, data):
        tag, attributes = self.open or (None, {})
        if tag == "textarea":
            self.forms[-1].values[attributes.get("name")] = [_as_sent(data.removeprefix("\n"))]
        elif tag == "button":
            self.forms[-1].buttons[data.strip()] = attributes

    def handle_endtag(self, tag):
        if tag != "option":
            self.open = None


def _as_sent(text):
    return text.replace("\r\n", "\n").replace("\n", "\r\n")


def form_in(response, having):
    """The page's first form that has this field or button."""
    assert response.status_code in (200, 409), response
    parser = _Forms(response.client, response.wsgi_request.get_full_path())
    parser.feed(response.text.partition("<main")[2])
    return next(f for f in parser.forms if having in f.values | f.options | f.buttons)


def open_form(client, address, having):
    return form_in(client.get(address), having)
