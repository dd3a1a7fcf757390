from dataclasses import replace

from tests.walks import states
from tests.walks.calls import ADMINISTRATOR, NOBODY, PANEL, get, post
from tests.walks.things import Id
from tests.walks.world import TEXT


def pages(model, thing, *, change=None, add=None, adders=PANEL, deleters=PANEL, **more):
    """A model's five routes. Nobody may add or change it unless there is something to type."""
    route, row = f"admin:{model}", Id(thing)
    changers, query = more.get("changers", PANEL), more.get("add_query", {})
    adders, deleters = adders if add else NOBODY, deleters if add else NOBODY
    return [
        get(f"{route}_changelist", PANEL),
        get(f"{route}_history", PANEL, row),
        get(f"{route}_change", PANEL, row),
        post(f"{route}_change", changers if change else NOBODY, row, form=change, fills_page=True),
        get(f"{route}_add", adders, query=query),
        post(f"{route}_add", adders, query=query, form=add, fills_page=True),
        get(f"{route}_delete", deleters, row),
        post(f"{route}_delete", deleters, row, form={"post": "yes"}),
    ]


def action(model, name, thing, allowed=PANEL, **more):
    form = {"action": name, "index": 0, "_selected_action": [Id(thing)]}
    return post(f"admin:{model}_changelist", allowed, form=form, **more)


NAME = {"name": TEXT}
CRITERION = NAME | {"key": "new"} | {f"answer_{number}": TEXT for number in range(1, 6)}
QUESTION = {"text": TEXT, "right_answer": TEXT, "wrong_answer_1": "No"}
IN_PROJECT = NAME | {"project": Id("project")}
ACCOUNT = {"adders": ADMINISTRATOR, "changers": ADMINISTRATOR, "deleters": ADMINISTRATOR}

CALLS = [
    get("admin:index", PANEL),
    *pages("projects_project", "project", change=NAME),
    *pages("projects_member", "empty_seat", change=NAME, add=IN_PROJECT),
    *pages("projects_failuremode", "hazard", change=NAME, add=IN_PROJECT),
    *pages(
        "actions_action",
        "open_action",
        change={"text": TEXT},
        add={"text": TEXT},
        add_query={"failure_mode": Id("hazard")},
    ),
    *pages("workplaces_workplace", "workplace", change=NAME, add=NAME),
    *pages(
        "workplaces_person",
        "workplace_person",
        change=NAME,
        add=NAME | {"place": Id("workplace")},
    ),
    *(
        replace(call, when=states.structured)
        for model, thing in (("projects_element", "step"), ("projects_function", "function"))
        for call in pages(model, thing)
    ),
    *pages("projects_revision", "revision"),
    *pages("core_change", "change"),
    *pages("library_scale", "scale", change=NAME, add=NAME | {"key": "new"}),
    *pages("library_savedmodel", "saved_model", change=NAME, add=NAME | {"key": "new"}),
    *pages("library_actioncriterion", "action_criterion", change=NAME, add=CRITERION),
    *pages("library_competencecriterion", "competence_criterion", change=NAME, add=CRITERION),
    *pages("library_savedexpert", "saved_expert", change=NAME, add=NAME),
    *pages("library_profile", "profile", change=NAME, add=NAME),
    *pages("library_hazard", "catalogue_entry", change=NAME, add=NAME),
    *pages("library_question", "question", change=QUESTION, add=QUESTION),
    *pages("library_attempt", "attempt"),
    *pages("accounts_user", "account", change=NAME, add=NAME | {"username": "new"}, **ACCOUNT),
    *(
        action("projects_project", name, "project")
        for name in ("recalculate", "copy", "copy_with_ratings", "archive", "join")
    ),
    action("projects_project", "export", "project", writes=False),
    action("projects_project", "leave_workplace", "project", writes=False),
    action("projects_member", "end_access", "teammate_seat"),
    action("projects_failuremode", "catalogue", "hazard"),
    action("actions_action", "mark_done", "open_action"),
    action("library_hazard", "remove", "catalogue_entry"),
    action("library_question", "remove", "question"),
    action("accounts_user", "require_second_factor", "account", ADMINISTRATOR),
    action("accounts_user", "reset_second_factor", "account", ADMINISTRATOR, writes=False),
    action("accounts_user", "deactivate", "account", ADMINISTRATOR),
    action("accounts_user", "password_links", "account", ADMINISTRATOR),
]
