"""The workplace has one person with an account: the facilitator."""

from tests.walks.calls import ACCOUNTS, FACILITATOR, SIGNED_IN, TEAM, delete, get, patch, post, put
from tests.walks.things import Id
from tests.walks.world import PHOTO, TEXT

WORKPLACE, PERSON, NAME = Id("workplace"), Id("workplace_person"), {"name": TEXT}


def inside(method, route, *args, **more):
    return method(route, FACILITATOR, WORKPLACE, *args, refusal=404, **more)


def form(route, *args):
    return [inside(get, route, *args), inside(post, route, *args, form=NAME, fills_page=True)]


PAGES = [
    get("workplaces:list", ACCOUNTS),
    get("workplaces:create", ACCOUNTS),
    post("workplaces:create", ACCOUNTS, form=NAME, fills_page=True),
    *(
        inside(get, f"workplaces:{name}")
        for name in ("workplace", "history", "delete", "logo", "change_logo")
    ),
    *form("workplaces:details"),
    *form("workplaces:add_person"),
    *form("workplaces:person", PERSON),
    *form("workplaces:start_project"),
    inside(post, "workplaces:delete"),
    inside(post, "workplaces:change_logo", form={"logo": PHOTO}),
    inside(post, "workplaces:remove_person", PERSON),
    get("workplaces:link", FACILITATOR),
    get("workplaces:link", FACILITATOR, query={"workplace": WORKPLACE}),
    post("workplaces:link", FACILITATOR, query={"workplace": WORKPLACE}),
    post("workplaces:link", FACILITATOR, form={"make": "yes"}),
]

API = [
    get("api:workplaces", SIGNED_IN),
    post("api:workplaces", ACCOUNTS, json=NAME | {"departments": [TEXT], "own_role": "employer"}),
    inside(get, "api:workplace"),
    inside(patch, "api:workplace", json=NAME),
    inside(delete, "api:workplace"),
    inside(get, "api:workplace_logo"),
    inside(post, "api:workplace_logo", form={"file": PHOTO}),
    inside(delete, "api:workplace_logo"),
    inside(get, "api:workplace_people"),
    inside(post, "api:workplace_people", json=NAME | {"role": "support", "username": "member"}),
    inside(get, "api:workplace_person", PERSON),
    inside(patch, "api:workplace_person", PERSON, json=NAME),
    inside(delete, "api:workplace_person", PERSON),
    inside(get, "api:workplace_projects"),
    inside(post, "api:workplace_projects", json=NAME),
    inside(get, "api:workplace_history"),
    get("api:project_workplace", TEAM),
    put("api:project_workplace", FACILITATOR, json={"workplace": WORKPLACE}),
    post("api:project_workplace", FACILITATOR),
]
