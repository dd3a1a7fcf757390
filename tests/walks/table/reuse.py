from tests.walks.calls import (
    ACCOUNTS,
    FACILITATOR,
    NOBODY,
    PANEL,
    RATERS,
    TEAM,
    delete,
    get,
    patch,
    post,
)
from tests.walks.things import Id
from tests.walks.world import TEXT

TEMPLATE, NAME = Id("template"), {"name": TEXT}
NO = {"question": "cables", "answer": "no"}

PAGES = [
    get("reuse:templates", ACCOUNTS),
    get("reuse:template", ACCOUNTS, TEMPLATE),
    post("reuse:template", ACCOUNTS, TEMPLATE, form=NAME),
    post("reuse:share_template", FACILITATOR, TEMPLATE, form={"withdraw": ""}),
    post("reuse:delete_template", FACILITATOR, TEMPLATE),
    get("reuse:save_template", FACILITATOR),
    post("reuse:save_template", FACILITATOR, form=NAME | {"shared": "no"}),
    get("reuse:next_client", FACILITATOR),
    post("reuse:next_client", FACILITATOR, form=NAME),
    post("reuse:add_template", FACILITATOR, TEMPLATE),
    get("reuse:checklists", TEAM),
    get("reuse:checklist", TEAM, "metal_shop"),
    post("reuse:checklist", RATERS, "office", form=NO),
]
API = [
    get("api:templates", ACCOUNTS),
    get("api:template", ACCOUNTS, TEMPLATE),
    patch("api:template", FACILITATOR, TEMPLATE, json={"name": TEXT, "shared": False}),
    delete("api:template", FACILITATOR, TEMPLATE),
    get("api:template_content", ACCOUNTS, TEMPLATE),
    post("api:start_from_template", ACCOUNTS, TEMPLATE, json=NAME),
    post("api:save_template", FACILITATOR, json=NAME),
    post("api:add_from_template", FACILITATOR, json={"template": TEMPLATE}),
    post("api:clean_copy", FACILITATOR, json=NAME),
    get("api:checklists", TEAM),
    get("api:checklist", TEAM, "metal_shop"),
    post("api:checklist", RATERS, "office", json=NO),
    get("api:suggestions", RATERS, query={"search": "x-y"}),
]
ADMIN = [
    get("admin:reuse_template_changelist", PANEL),
    get("admin:reuse_template_history", PANEL, TEMPLATE),
    get("admin:reuse_template_change", PANEL, TEMPLATE),
    post("admin:reuse_template_change", PANEL, TEMPLATE, form=NAME, fills_page=True),
    get("admin:reuse_template_add", NOBODY),
    post("admin:reuse_template_add", NOBODY),
    get("admin:reuse_template_delete", PANEL, TEMPLATE),
    post("admin:reuse_template_delete", PANEL, TEMPLATE, form={"post": "yes"}),
]
