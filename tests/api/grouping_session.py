"""Two rows of one failure mode are grouped, and taken apart again."""


def group_rows(lead):
    lead.ids["project_id"] = lead.create_project({"name": "Line", "kind": "process"})["id"]
    for cause in ("Worn stop", "Chips"):
        lead.add_failure_mode({"item": "Press", "name": "Too shallow", "cause": cause})
    preview = lead.preview_grouping()
    assert [(each["refs"], each["answers"]) for each in preview["groups"]] == [(["1", "2"], [])]
    lead.ids["grouping_id"] = lead.group_rows({"fingerprint": preview["fingerprint"]})["id"]
    assert lead.preview_grouping()["groups"] == []
    lead.undo_grouping()
    assert lead.preview_grouping() == preview
