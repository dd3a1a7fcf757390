"""The part of the session that uses the structure's operations."""

from tests.api.tools import column


def build_a_structure(lead):
    ids = lead.ids
    ids["project_id"] = lead.create_project({"name": "Line", "kind": "process"})["id"]
    ids["symbol_id"] = lead.add_symbol({"symbol": "S"})["id"]
    whole = lead.add_element({"name": "Line"})["id"]
    step = lead.add_element({"parent": whole, "number": "10", "name": "Cut"})["id"]
    saw = lead.add_element({"parent": step, "name": "Saw", "kind": "machine"})["id"]
    function = lead.add_function({"element": step, "text": "Cut to length", "symbol": "S"})["id"]
    line = lead.add_control_line({"function": function, "method": "Chart"})["id"]
    failure = ids["node_id"] = lead.add_failure({"function": function, "name": "Short"})["id"]
    ids["failure_mode_id"] = lead.add_cause({"cause": "Loose stop"})["id"]
    assert lead.set_origin({"work_element": saw}) == lead.get_origin()
    assert lead.refused("add_function", {"element": 10**9, "text": "Cut"})[::2] == (400, "element")
    assert lead.refused("move_failure", {"parent": function, "before": 10**9})[2] == "before"
    lead.undo_move(lead.place_chain({"parent": None}))
    assert lead.get_failure_mode()["work_element"] == saw
    assert ("no_control", ids["failure_mode_id"]) in [
        (gap["lack"], gap["id"]) for gap in lead.list_gaps()["results"]
    ]

    for kind, node, parent, text, chains in [
        ("element", step, whole, "name", 2),
        ("function", function, step, "text", 2),
        ("failure", failure, function, "name", 2),
        ("control_line", line, function, "method", 0),
    ]:
        ids["node_id"] = node
        every = getattr(lead, f"list_{kind}s")
        assert getattr(lead, f"update_{kind}")({text: "New"}) == getattr(lead, f"get_{kind}")()
        assert getattr(lead, f"move_{kind}")({"parent": parent})["token"]
        assert getattr(lead, f"preview_{kind}")()["on_delete"]["chains"] == chains
        getattr(lead, f"delete_{kind}")()
        assert node not in column(every(), "id")
        assert getattr(lead, f"restore_{kind}")()[text] == "New"
    assert column(lead.list_failure_modes(failure=failure), "item") == ["10 New"] * 2

    assert lead.update_symbol({"symbol": "CC"}) == lead.get_symbol()
    assert column(lead.list_functions(), "symbol") == ["CC"]
    ids["symbol_id"] = lead.add_symbol({"symbol": "Spare"})["id"]
    lead.delete_symbol()
    assert column(lead.list_symbols(), "symbol") == ["CC"]
