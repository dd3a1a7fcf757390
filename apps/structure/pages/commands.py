"""What this reader can do with each sort of line. The script fills in `{id}` and `{parent}`."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.projects.access import Access
from apps.projects.models import Project
from apps.structure.kinds import CHAIN
from apps.structure.pages import words


@dataclass(frozen=True)
class Command:
    names: str
    """The script's keys call it by any of these words."""
    label: str
    address: str
    way: str = "form"
    """"form" opens in the outline, "post" acts at once, and "page" leaves it."""


class _Commands:
    def __init__(self, project: Project) -> None:
        self.project, self.adding = project, words.adding(project)

    def address(self, route: str, *args: str) -> str:
        return reverse(route, args=[self.project.pk, *args, 0]).replace("/0/", "/{id}/")

    def add(self, names: str, what: str) -> Command:
        kind = "element" if what in ("whole", "focus", "work") else what
        place = "parent={parent}&after={id}" if names == "sibling" else "parent={id}"
        address = reverse("structure:add", args=[self.project.pk, kind])
        return Command(names, self.adding[what], f"{address}?{place}")

    def edit(self, kind: str) -> Command:
        return Command("edit", _("Edit"), self.address("structure:edit", kind))

    def delete(self, kind: str) -> Command:
        return Command("delete", _("Delete"), self.address("structure:delete", kind))

    def move(self, kind: str, label: str = "") -> Command:
        return Command("move", label or _("Move to…"), self.address("structure:move", kind))

    def all_of(self, kind: str, *additions: Command, has_parent: bool = True) -> list[Command]:
        shift = self.address("structure:shift", kind)
        return [
            self.edit(kind),
            *additions,
            Command("up", _("Move up"), f"{shift}?to=up", "post"),
            Command("down", _("Move down"), f"{shift}?to=down", "post"),
            *([self.move(kind)] if has_parent else []),
            self.delete(kind),
        ]

    def of_facilitator(self) -> dict[str, list[Command]]:
        add, all_of = self.add, self.all_of
        function = add("function", "function")
        in_whole = add("child", "focus"), function, add("sibling", "whole")
        return {
            "whole": all_of("element", *in_whole, has_parent=False),
            "focus": all_of("element", function, add("child", "work"), add("sibling", "focus")),
            "work": all_of("element", add("child function", "function"), add("sibling", "work")),
            "function": all_of("function", add("sibling", "function")),
            "focus_function": all_of(
                "function", add("child", "failure"), add("sibling", "function")
            ),
            "failure": all_of("failure", add("child", CHAIN), add("sibling", "failure")),
            "chain": all_of(CHAIN, add("sibling", CHAIN)),
            "row": [self.move(CHAIN, _("Place it…")), self.edit(CHAIN), self.delete(CHAIN)],
        }

    def of_member(self) -> dict[str, list[Command]]:
        return {
            "failure": [self.add("child", CHAIN)],
            "chain": [self.add("sibling", CHAIN)],
            "own_chain": [self.edit(CHAIN), self.add("sibling", CHAIN), self.delete(CHAIN)],
            "own_row": [self.edit(CHAIN), self.delete(CHAIN)],
        }

    def of_reader(self) -> dict[str, list[Command]]:
        def link(names: str, label: str, route: str, query: str) -> Command:
            return Command(
                names, label, f"{reverse(route, args=[self.project.pk])}?{query}", "page"
            )

        def net(kind: str, of: str = "{id}") -> Command:
            address = self.address("structure:net", kind).replace("{id}", of)
            return Command("net", _("Failure net"), address, "page")

        row = [link("sheet", _("Open the worksheet"), "projects:worksheet", "row={id}")]
        plan = [link("plan", _("Control plan"), "structure:control_plan", "function={id}")]
        chain = [net("failure", "{parent}"), *row]
        has_plan = self.project.kind == Project.Kind.PROCESS
        return {
            "focus": [net("element")],
            "failure": [net("failure")],
            **dict.fromkeys(("function", "focus_function"), plan if has_plan else []),
            **dict.fromkeys(("chain", "own_chain"), chain),
            **dict.fromkeys(("row", "own_row"), row),
        }


def menus(access: Access) -> dict[str, list[Command]]:
    commands = _Commands(access.project)
    reading, writing = commands.of_reader(), {}
    if access.can_contribute and not access.project.is_closed:
        writing = commands.of_facilitator() if access.can_facilitate else commands.of_member()
    return {name: writing.get(name, []) + reading.get(name, []) for name in writing | reading}
