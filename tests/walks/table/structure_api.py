from functools import partial

from tests.walks import calls, states
from tests.walks.calls import FACILITATOR, RATERS, TEAM
from tests.walks.things import Id
from tests.walks.world import TEXT

get, post, put, patch, delete = (
    partial(method, when=states.structured)
    for method in (calls.get, calls.post, calls.put, calls.patch, calls.delete)
)
HAZARD, FUNCTION, FAILURE, SYMBOL = Id("hazard"), Id("function"), Id("failure"), Id("symbol")


def _of(kind, node, text, parent):
    return [
        get(f"api:{kind}s", TEAM),
        post(f"api:{kind}s", FACILITATOR, json={text: TEXT} | parent),
        get(f"api:{kind}", TEAM, node),
        patch(f"api:{kind}", FACILITATOR, node, json={text: TEXT}),
        delete(f"api:{kind}", FACILITATOR, node),
        get(f"api:preview_{kind}", TEAM, node),
        post(f"api:move_{kind}", FACILITATOR, node, json={"parent": next(iter(parent.values()))}),
        post(f"api:restore_{kind}", FACILITATOR, node, when=states.structure_deleted),
    ]


CALLS = [
    *_of("element", Id("whole"), "name", {"parent": None}),
    *_of("function", FUNCTION, "text", {"element": Id("step")}),
    *_of("failure", FAILURE, "name", {"function": FUNCTION}),
    *_of("control_line", Id("line"), "method", {"function": FUNCTION}),
    post("api:undo_move", FACILITATOR, json={"token": Id("move")}),
    post("api:add_cause", RATERS, FAILURE, json={"cause": TEXT}),
    post("api:place_chain", FACILITATOR, HAZARD, json={"parent": None}),
    get("api:origin", TEAM, HAZARD),
    put("api:origin", FACILITATOR, HAZARD, json={"work_element": Id("work_element")}),
    get("api:symbols", TEAM),
    post("api:symbols", FACILITATOR, json={"symbol": "CC", "meaning": TEXT}),
    get("api:symbol", TEAM, SYMBOL),
    patch("api:symbol", FACILITATOR, SYMBOL, json={"meaning": TEXT}),
    delete("api:symbol", FACILITATOR, SYMBOL),
]
