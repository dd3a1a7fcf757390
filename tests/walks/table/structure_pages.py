from tests.walks import states
from tests.walks.calls import FACILITATOR, RATERS, TEAM
from tests.walks.table.structure_api import FAILURE, FUNCTION, HAZARD, SYMBOL, get, post
from tests.walks.things import Id
from tests.walks.world import TEXT

STEP = Id("step")
UNDER_FAILURE = {"parent": FAILURE}

CALLS = [
    get("structure:outline", TEAM),
    get("structure:outline", TEAM, when=states.discussing),
    get("structure:gaps", TEAM),
    get("api:gaps", TEAM),
    get("structure:control_plan", TEAM),
    get("structure:net", TEAM, "element", STEP),
    get("structure:add", RATERS, "chain", query=UNDER_FAILURE),
    post("structure:add", RATERS, "chain", query=UNDER_FAILURE, form={"cause": TEXT}),
    get("structure:edit", FACILITATOR, "control_line", Id("line")),
    post("structure:edit", FACILITATOR, "function", FUNCTION, form={"text": TEXT}),
    get("structure:move", FACILITATOR, "chain", HAZARD),
    post("structure:move", FACILITATOR, "chain", HAZARD, form={"parent": "none"}),
    post("structure:shift", FACILITATOR, "element", Id("whole")),
    post("structure:undo_move", FACILITATOR, "chain", HAZARD, form={"token": Id("move")}),
    get("structure:delete", FACILITATOR, "element", STEP),
    post("structure:delete", FACILITATOR, "element", STEP),
    post("structure:restore", FACILITATOR, "element", STEP, when=states.structure_deleted),
    get("structure:symbols", TEAM),
    post("structure:symbols", FACILITATOR, form={"symbol": "CC", "meaning": TEXT}),
    get("structure:symbol", FACILITATOR, SYMBOL),
    post("structure:symbol", FACILITATOR, SYMBOL, form={"symbol": "CC", "meaning": TEXT}),
    post("structure:delete_symbol", FACILITATOR, SYMBOL),
]
