"""From a workplace to its first incident."""

from tests.api.tools import column, upload
from tests.factories import photo_bytes


def look_after_a_workplace(lead):
    ids, picture = lead.ids, photo_bytes()
    ids["project_id"] = lead.create_project({"name": "Yard"})["id"]
    ids["workplace_id"] = lead.make_workplace_from_project()["id"]
    lead.delete_workplace()
    ids["workplace_id"] = workplace = lead.create_workplace({"name": "Mill"})["id"]
    assert lead.update_workplace({"employer": "Kaya"}) == lead.get_workplace()
    assert lead.set_project_workplace({"workplace": workplace}) == lead.get_project_workplace()
    lead.set_logo(upload(picture))
    assert lead.get_logo().startswith(b"\xff\xd8")
    lead.remove_logo()
    ids["person_id"] = lead.add_person({"name": "Ada"})["id"]
    assert lead.update_person({"role": "physician"}) == lead.get_person()
    lead.remove_person()
    assert "Ada" not in column(lead.list_people(), "name")
    ids["project_id"] = project = lead.start_workplace_project({"name": "Looms"})["id"]
    assert column(lead.list_workplace_projects(), "name") == ["Looms", "Yard"]
    assert lead.list_workplace_history()["count"]

    assert lead.make_poster() == lead.get_poster()
    lead.withdraw_poster()
    ids["incident_id"] = lead.record_incident({"text": "A fall"})["id"]
    assert lead.list_workplaces()["results"][0]["counts"]["reported"] == 1
    assert lead.correct_incident({"happened_at": "00:00"}) == lead.get_incident()
    assert lead.set_incident_photo(upload(picture))["photo"]
    assert lead.get_incident_photo().startswith(b"\xff\xd8")
    lead.remove_incident_photo()
    lead.link_incident({"project": project, "new_hazard": "Loose step", "harm": None})
    assert column(lead.list_project_incidents(), "review_needed") == [True]
    assert lead.get_foresight()["counts"]["not_listed"] == 1
    lead.undo_incident_review()
    assert lead.dismiss_incident({"reason": "A repeat"})["status"] == "dismissed"
    lead.delete_incident()
    assert lead.list_incidents()["count"] == 0
