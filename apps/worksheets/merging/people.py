"""Who the people that a worksheet names are in the project."""

from itertools import count

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.text import fold
from apps.projects.models import Member, Project
from apps.projects.namesakes import labels_of
from apps.worksheets.grid.cells import one_line
from apps.worksheets.merging.plan import Difference, Plan
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.saved import SavedProject
from apps.worksheets.reading.study import TEAM


class People:
    def __init__(
        self,
        project: Project,
        reading: Reading,
        export: SavedProject | None,
        plan: Plan,
        notes: Notes,
    ) -> None:
        self.project, self.plan, self.notes = project, plan, notes
        self.is_our_table = bool(reading.layout.project and reading.layout.project.is_table_alone)
        self.team = list(project.members.all())
        people = reading.study["members"] + reading.study.get("participants", [])
        self.names = {person["id"]: person["name"] for person in people}
        self.labels = labels_of(people)
        self.members: dict[str, Member | None] = {}
        """By the worksheet's id. None for someone who has been removed since the export."""
        if export and export.origin:
            by_id = {member.pk: member for member in self.team}
            self.members = {key: by_id.get(pk) for key, pk in export.origin.members.items()}
        elif export:
            self._find_exported(list(export.labels))
        self.owners = {_plain(member.label): member for member in self.team} | {
            _plain(self.labels[key]): member
            for key, member in self.members.items()
            if member and key in self.labels
        }

    def _find_exported(self, keys: list[str]) -> None:
        """Release 1.0 saved short names, which outlast a change of name."""
        for by_key, by_name in ((True, True), (False, True), (True, False)):
            for key in (key for key in keys if key not in self.members):
                for member in (m for m in self.team if m not in self.members.values()):
                    is_named = fold(member.name) == fold(self.names[key])
                    if (member.key == key or not by_key) and (is_named or not by_name):
                        self.members[key] = member
                        break

    def owner(self, name: str) -> Member | str:
        """A member, under today's name or the exported one, or else someone outside the team."""
        return self.owners.get(_plain(name), one_line(name))

    def rater(self, key: str) -> Member | None:
        """Seats someone whom the team lacks. None for someone who has stopped rating."""
        if key not in self.members:
            self.members[key] = self._known(key) or self._newcomer(key)
        member = self.members[key]
        return member if member and member.rates else None

    def _known(self, key: str) -> Member | None:
        """By name or by id. Ratings that name nobody go to the only rater, if there is one."""
        name = fold(self.names[key])
        raters = [m for m in self.team if m.rates and m not in self.members.values()]
        named = [member for member in raters if fold(member.name) == name]
        found = [member for member in named if member.key == key] or named
        found = found or [m for m in raters if name in (fold(m.key), fold(m.label))]
        if not found and list(self.names) == [TEAM] and len(raters) == 1:
            return raters[0]
        if not found and self.is_our_table:  # it has columns for those who rated earlier, too
            found = [m for m in self.team if not m.rates and name == fold(m.label)]
        return found[0] if found else None

    def _newcomer(self, key: str) -> Member:
        taken = {member.key for member in self.team + self.plan.members}
        if len(taken) == limits.MEMBERS:
            message = _("A team has at most %(limit)d people.") % {"limit": limits.MEMBERS}
            self.notes.problem("too_many_members", message)
        free = next(each for n in count(1) if (each := f"M{n}") not in taken)
        member = Member(project=self.project, key=free, name=self.names[key], rates=True)
        self.plan.members.append(member)
        self.plan.differences.append(Difference("", _("New member"), "", member.name))
        return member


def _plain(name: str) -> str:
    return fold(one_line(name))
