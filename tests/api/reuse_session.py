"""From a checklist to a template, and on to the next client."""

from tests.api.tools import column


def reuse_a_worksheet(lead):
    lead.ids["project_id"] = lead.create_project({"name": "Canteen"})["id"]
    for question, answer in (("mincer", "no"), ("slicer", "yes")):
        step = lead.answer_checklist({"question": question, "answer": answer}, checklist="kitchen")
        assert (step["failure_mode"] is None) == (answer == "yes")
    unknown = {"question": "lathe", "answer": "no"}
    assert lead.refused("answer_checklist", unknown, checklist="kitchen")[::2] == (400, "question")
    assert lead.refused("answer_checklist", unknown, checklist="mine")[0] == 404
    assert lead.get_checklist(checklist="kitchen")["answered"] == 2
    assert sum(column(lead.list_checklists(), "answered_no")) == 1

    lead.ids["template_id"] = template = lead.save_template({"name": "Kitchen"})["id"]
    assert lead.change_template({"shared": True}) == lead.get_template()
    assert column(lead.list_templates(search="kitch"), "shared") == [True]
    assert lead.get_template_content()["hazards"][0]["texts"]["source"] == "Meat mincer"
    for start in (lead.start_from_template, lead.copy_for_next_client):
        lead.ids["project_id"] = start({"name": "Hotel"})["id"]
        assert lead.add_from_template({"template": template}) == {"failure_modes": []}
    [found] = lead.suggest_failure_modes(search="MINCER")["suggestions"]
    assert found["name"] == "Hand drawn into the mincer"
    lead.delete_template()
    assert lead.refused("add_from_template", {"template": template})[::2] == (400, "template")
