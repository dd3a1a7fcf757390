"""The part of the session that shares an action and gives it a PDF."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.actions.tools import pdf_bytes
from tests.api.tools import column


def share_an_action(lead):
    ids = lead.ids
    ids["project_id"] = lead.create_project({"name": "Yard"})["id"]
    first, second = (lead.add_failure_mode({"name": name})["id"] for name in ("Ice", "Oil"))
    plan = {"failure_mode": first, "text": "Roof it", "check_every_months": 6}
    ids["action_id"] = lead.add_action(plan)["id"]
    assert lead.cover({"failure_modes": [second]})["covers"] == [first, second]
    assert column(lead.list_actions(), "check_every_months") == [6, 6]
    assert lead.list_actions(once=True)["count"] == 1

    document = lead.add_action_document({"file": SimpleUploadedFile("Test", pdf_bytes())})
    assert column(lead.list_action_documents(), "name") == ["Test.pdf"]
    assert lead.get_action_document(document_id=document["id"]) == pdf_bytes()
    lead.remove_action_document(document_id=document["id"])
    lead.take_off()
    assert column(lead.list_actions(), "covers") == [[second]]
