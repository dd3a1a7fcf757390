"""How a route is called, and who may call it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from django.urls import URLResolver, get_resolver, reverse
from django.utils.http import urlencode

from tests.walks import states
from tests.walks.things import Id

FACILITATOR = frozenset({"facilitator"})
RATERS = FACILITATOR | {"member", "guest"}
TEAM = RATERS | {"viewer"}
WITH_MEMBER = FACILITATOR | {"member"}  # for what is that member's own
APPROVER = frozenset({"viewer"})
ADMINISTRATOR = frozenset({"superuser"})
PANEL = ADMINISTRATOR | {"specialist"}
OUTSIDERS = PANEL | {"outsider"}
SIGNED_IN = TEAM | OUTSIDERS
ACCOUNTS = SIGNED_IN - {"guest"}
ANYONE = SIGNED_IN | {"stranger"}
NOBODY = frozenset()


@dataclass(frozen=True)
class Call:
    """A request that succeeds for everyone in `allowed`, and must be refused to the rest."""

    method: str
    route: str
    allowed: frozenset
    args: tuple = ()
    """What the address holds besides the project."""
    query: dict = field(default_factory=dict)
    form: dict | None = None
    json: dict | list | None = None
    when: Callable = states.discussing
    writes: bool = True
    """False for a POST that need leave nothing in the database."""
    refusal: int = 403
    """What the others get, once they are signed in and may know of the project."""
    fills_page: bool = False
    """`form` holds only what is changed in the form that the same address shows."""

    def __str__(self):
        details = [getattr(each, "name", each) for each in (*self.args, *self.query.values())]
        if self.when is not states.discussing:
            details.append(self.when.__name__)
        return " ".join([self.method, self.route, *map(str, details)])

    @property
    def in_project(self):
        return "project_id" in routes()[self.route]

    @property
    def is_api(self):
        return self.route.startswith("api:")

    @property
    def is_admin(self):
        return self.route.startswith("admin:")

    @property
    def caller(self):
        """Of those who may, the one who gets furthest."""
        order = ["stranger", "facilitator", "superuser", *sorted(self.allowed)]
        if self.allowed == ANYONE and self.when is states.discussing and self.method != "GET":
            order.remove("stranger")
        return next((who for who in order if who in self.allowed), "superuser")

    def address(self, things):
        args = [things.project] * self.in_project + filled(list(self.args), things)
        query = urlencode(filled(self.query, things), doseq=True)
        return reverse(self.route, args=args) + (f"?{query}" if query else "")


def _calling(method):
    return lambda route, allowed, *args, **more: Call(method, route, allowed, args, **more)


get, post, put, patch, delete = map(_calling, ["GET", "POST", "PUT", "PATCH", "DELETE"])


def filled(value, things):
    """With an id in place of each `Id`."""
    if isinstance(value, dict):
        return {filled(key, things): filled(each, things) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [filled(each, things) for each in value]
    return value.of(things) if isinstance(value, Id) else value


@cache
def routes():
    """The site's routes by name, each with what its address takes. One without a name: by path."""
    return {name: takes for name, takes, _view in _below(get_resolver(), "", "/", set())}


@cache
def views():
    return {name: view for name, _takes, view in _below(get_resolver(), "", "/", set())}


def _below(resolver, namespace, path, taken):
    for each in resolver.url_patterns:
        takes = taken | set(each.pattern.regex.groupindex)
        if isinstance(each, URLResolver):
            inner = f"{namespace}{each.namespace}:" if each.namespace else namespace
            yield from _below(each, inner, f"{path}{each.pattern}", takes)
        else:
            name = namespace + each.name if each.name else f"{path}{each.pattern}"
            yield name, takes, each.callback
