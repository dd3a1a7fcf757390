"""A foundation, or a project that follows one, as its facilitator works in it."""

from apps.approvals import services as approvals
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.services import worksheet
from apps.reuse.foundations import selectors, services
from apps.reuse.foundations.wording import word
from apps.structure.kinds import NODES


class Side:
    def __init__(self, user, project):
        self.user, self.project, self.by = user, project, (user, project.pk)

    def __getitem__(self, key):
        """The id of a node, or of the row with this number."""
        nodes = (m.with_deleted.filter(project=self.project, key=key) for m in NODES.values())
        return next(
            n for each in (*nodes, self.project.failure_modes.filter(ref=key)) for n in each
        ).pk

    def edit(self, number, **texts):
        worksheet.update_failure_mode(*self.by, self[number], **texts)

    def remove(self, number):
        worksheet.delete_failure_mode(*self.by, self[number])

    def column(self, *names):
        return list(self.project.failure_modes.values_list(*names, flat=len(names) == 1))

    def approve(self):
        self.project.members.filter(user=self.user).update(approver=True)
        approvals.approve(*self.by)
        approvals.reopen(*self.by, reason="periodic_review")

    def differences(self, declined=False):
        comparison = selectors.comparison_of(self.user, selectors.get_standing(*self.by))
        found = (each for each in comparison.differences() if each.is_declined == declined)
        return [word(comparison, each) for each in found]

    def ids(self):
        return [each.difference.id for each in self.differences()]

    def summary(self):
        return [(each.change, each.title) for each in self.differences()]

    def take_all(self):
        return services.decide(*self.by, take=self.ids())

    def shape(self):
        """All that a foundation hands on, in order and without ids or numbers."""
        study = export_study(*self.by)
        parts = study.get("structure", {})
        names = {
            node["id"]: node.get("name") or node.get("text")
            for key, nodes in parts.items()
            for node in nodes
            if key != "symbols"
        }
        own = ("id", "ref", "identity", "joined_at", "ratings", "actions")
        rows = [
            row | {"planned": [a["text"] for a in row["actions"] if a.get("status") != "dropped"]}
            for row in study["failure_modes"]
        ]
        return [
            {k: names.get(str(v), v) for k, v in each.items() if k not in own}
            for some in (*parts.values(), rows)
            for each in some
        ]


def approved_foundation(study, user):
    side = Side(user, import_study(user, study))
    side.approve()
    return side
