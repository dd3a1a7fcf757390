"""The rows that addresses and request bodies name, found by the part they play in a project."""

from dataclasses import dataclass

from django.apps import apps

NODES = {"whole": "Element", "function": "Function", "failure": "Failure", "line": "ControlLine"}
# name: the model, its path to the project, and what tells the row from the others
PARTS = {
    "hazard": ("projects.FailureMode", "project", {"ref": "P-1"}),
    "second_hazard": ("projects.FailureMode", "project", {"ref": "P-2"}),
    "deleted_hazard": ("projects.FailureMode", "project", {"ref": "deleted"}),
    "photo": ("projects.FailureModePhoto", "failure_mode__project", {}),
    "comment": ("projects.Comment", "failure_mode__project", {"author__key": "A"}),
    "member_seat": ("projects.Member", "project", {"key": "A"}),
    "teammate_seat": ("projects.Member", "project", {"key": "B"}),
    "colleague_seat": ("projects.Member", "project", {"key": "C"}),
    "guest_seat": ("projects.Member", "project", {"key": "G"}),
    "empty_seat": ("projects.Member", "project", {"key": "N"}),
    "invitation": ("projects.Invitation", "member__project", {"member__key": "N"}),
    "expert": ("projects.Expert", "project", {}),
    "rated_action": ("actions.Action", "failure_mode__project", {"control": "engineer"}),
    "done_action": ("actions.Action", "failure_mode__project", {"status": "done"}),
    "open_action": ("actions.Action", "failure_mode__project", {"owner__key": "B"}),
    "evidence": ("actions.ActionPhoto", "action__failure_mode__project", {}),
    "document": ("actions.ActionDocument", "action__failure_mode__project", {}),
    "acceptance": ("actions.Acceptance", "failure_mode__project", {}),
    **{name: (f"projects.{model}", "project", {}) for name, model in NODES.items()},
    "step": ("projects.Element", "project", {"level": "focus"}),
    "work_element": ("projects.Element", "project", {"level": "work"}),
    "symbol": ("projects.SpecialSymbol", "project", {}),
    "scenario": ("sensitivity.Scenario", "project", {}),
    **{
        f"{kind}_analysis": ("sensitivity.Analysis", "project", {"kind": kind})
        for kind in ("scenarios", "sweeps", "members", "simulation")
    },
    "revision": ("projects.Revision", "project", {}),
    "change": ("core.Change", "project_id", {"rater_id": None}),
    "report": ("reports.Report", "project", {}),
    "grouping": ("worksheets.Grouping", "project", {}),
    "upload": ("worksheets.Upload", "project", {}),
}
# These belong to no project.
SHARED = {
    "token": ("accounts.ApiToken", {"user__username": "facilitator"}),
    "account": ("accounts.User", {"username": "outsider"}),
    "workplace": ("workplaces.Workplace", {}),
    "workplace_person": ("workplaces.Person", {"role": "physician"}),
    "template": ("reuse.Template", {}),
    "saved_model": ("library.SavedModel", {"key": "own"}),
    "scale": ("library.Scale", {"key": "own"}),
    "action_criterion": ("library.ActionCriterion", {"key": "own"}),
    "competence_criterion": ("library.CompetenceCriterion", {"key": "own"}),
    "catalogue_entry": ("library.Hazard", {"name__startswith": "="}),
    "question": ("library.Question", {"text__startswith": "="}),
    "profile": ("library.Profile", {}),
    "saved_expert": ("library.SavedExpert", {}),
    "attempt": ("library.Attempt", {"score": 100}),
}
# Only the state that makes one of these knows it.
FROM_A_STATE = {
    "difference",
    "foundation",
    "removal",
    "incident",
    "its_project",
    "its_hazard",
    "move",
    "join_request",
    "link",
    "secret",
    "uid",
    "version",
}


class Things:
    """`things.hazard` is an id, or 0 if the project has no such row."""

    def __init__(self, project, people, **known):
        self.project, self.people = project, people
        vars(self).update(known)

    def __getattr__(self, name):
        if name == "image":
            photos = _rows("projects.FailureModePhoto").filter(pk=self.photo)
            found = photos.values_list("image", flat=True).first()
        elif name in FROM_A_STATE:
            found = 0
        elif name in SHARED:
            model, lookups = SHARED[name]
            found = _first(model, lookups)
        elif name in PARTS:
            model, path, lookups = PARTS[name]
            found = _first(model, lookups | {path: self.project})
        else:
            raise AttributeError(name)
        setattr(self, name, found or 0)
        return found or 0

    def but(self, **known):
        return Things(**vars(self) | known)


def _rows(model):
    return apps.get_model(model)._base_manager


def _first(model, lookups):
    return _rows(model).filter(**lookups).order_by("pk").values_list("pk", flat=True).first()


@dataclass(frozen=True)
class Id:
    """Stands for a thing's id in the table of routes. `within` words it, as in "weights.{}"."""

    name: str
    within: str = ""

    def of(self, things):
        value = getattr(things, self.name)
        return self.within.format(value) if self.within else value
