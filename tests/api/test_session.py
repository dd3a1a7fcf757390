"""One project's life through the API, which uses every operation at least once."""

from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from apps.library.models import Attempt, Profile, SavedExpert
from tests.api.foundation_session import follow_a_foundation
from tests.api.grouping_session import group_rows
from tests.api.reuse_session import reuse_a_worksheet
from tests.api.shared_action_session import share_an_action
from tests.api.structure_session import build_a_structure
from tests.api.tools import Caller, column, levels, operations, upload
from tests.api.workplace_session import look_after_a_workplace
from tests.factories import case, make_user, photo_bytes

pytestmark = pytest.mark.django_db

FACTORS = [["S", "O", "strong"], ["S", "D", "strong"], ["O", "D", "equal"]]
SHEET = b"Ref,Failure mode,Effect,Severity,Occurrence,Detection\n1,Hand in die,Amputation,9,4,5\n"


def test_every_operation_does_what_it_says(run_jobs):
    Caller.succeeded.clear()
    lead, worker = Caller(make_user("lead")), Caller(make_user("worker", name="Worker"))
    worker.ids = ids = lead.ids
    for step in (prepare, form_team, compare, fill_worksheet, rate, discuss, follow_up):
        step(lead, worker, ids)
    use_the_room(lead)
    analyse(lead, run_jobs)
    approve(lead, run_jobs)
    exchange(lead)
    settle_and_switch(lead)
    take_the_test(worker)
    walk_the_site(lead)
    duplicate(lead)
    group_rows(lead)
    build_a_structure(lead)
    share_an_action(lead)
    reuse_a_worksheet(lead)
    follow_a_foundation()
    look_after_a_workplace(lead)
    assert set(operations()) - Caller.succeeded == set()


def prepare(lead, worker, ids):
    assert lead.get_account()["username"] == "lead"
    assert "ten_point" in column(lead.list_scales(), "key")
    assert lead.get_criteria()["action_criteria"][0]["key"] == "cost"
    assert lead.list_hazards(search="noise")["count"] > 0
    ids["project_id"] = lead.create_project({"name": "Press shop"})["id"]
    assert lead.update_project({"grey_bounds": "scale"})["grey_bounds"] == "scale"
    assert lead.get_project()["stage"] == "setup"
    assert [level["rating"] for level in lead.get_definitions()["scale"]["levels"]] == [
        *range(1, 11)
    ]
    lead.update_record({"assessed_on": "2024-03-01", "hazard_class": "hazardous"})
    assert lead.get_record()["valid_until"] == "2028-03-01"
    assert lead.archive_project()["archived"] is True
    assert lead.list_projects(archived=False)["count"] == 0
    assert lead.unarchive_project()["archived"] is False


def use_the_room(lead):
    code = lead.open_room_code()
    assert lead.get_room_code()["expires_at"] == code["expires_at"]
    for name in ("Visitor", "Passer-by"):
        Client().post(code["url"], {"name": name})
    first, second = column(lead.list_join_requests(), "id")
    lead.remove_member(member_id=lead.admit({}, request_id=first)["member"])
    assert lead.turn_away(request_id=second)["state"] == "turned_away"
    lead.withdraw_room_code()
    assert lead.refused("get_room_code")[0] == 404
    discussed = {"failure_mode": lead.ids["failure_mode_id"]}
    assert lead.set_discussed(discussed) == lead.get_discussed() == discussed


def form_team(lead, worker, ids):
    ids["member_id"] = lead.add_member({"name": "Operator"})["id"]
    link = lead.invite_member({"member": ids["member_id"]})
    assert lead.client.get(link["url"]).status_code == 200
    assert lead.revoke_invitation(invitation_id=link["id"])["revoked_at"]
    assert column(lead.list_invitations(), "id") == [link["id"]]
    assert lead.link_account({"username": "worker"})["has_account"] is True
    assert worker.get_my_membership() == lead.get_member()

    Profile.objects.create(name="Nurse", title="Health unit")
    nurse = lead.add_member({"profile": lead.list_profiles()["results"][0]["id"]})
    assert nurse["title"] == "Health unit"
    assert lead.end_access(member_id=nurse["id"])["has_account"] is False
    lead.remove_member(member_id=nurse["id"])
    own = lead.get_my_membership()["id"]
    assert lead.update_member({"approver": True}, member_id=own)["approver"] is True
    assert column(lead.list_members(), "id") == [own, ids["member_id"]]

    lead.update_competence({"scores": {"education": 2}})
    worker.update_competence({"answers": {"experience": 12}})
    assert worker.get_competence()["scores"] == {"education": 2, "experience": 5}
    lead.set_weighting({"basis": "direct", "weights": {own: 1, ids["member_id"]: 3}})
    assert lead.get_weighting()["shares"] == {str(own): 0.25, str(ids["member_id"]): 0.75}


def compare(lead, worker, ids):
    judged = worker.set_member_comparisons({"comparisons": FACTORS}, topic="factors")
    assert judged["complete"]
    assert judged["weights"]["S"] > judged["weights"]["O"] == judged["weights"]["D"]
    assert lead.get_member_comparisons(topic="factors")["comparisons"] == FACTORS
    assert column(lead.list_preparation(), "compared_factors") == [False, True]
    worker.remember_answers({"topic": "factors"})
    assert Profile.objects.get(user__username="worker").factor_comparisons == FACTORS

    answer = [["experience", "education", "strong"]]
    ids["expert_id"] = lead.add_expert({"name": "First"})["id"]
    lead.rename_expert({"name": "Second"})
    lead.set_expert_comparisons({"comparisons": answer})
    assert (lead.get_expert()["name"], lead.get_expert_comparisons()["comparisons"]) == (
        "Second",
        answer,
    )
    lead.remove_expert()
    SavedExpert.objects.create(name="Saved", comparisons=answer)
    lead.add_saved_experts()
    assert column(lead.list_experts(), "name") == ["Saved"]


def fill_worksheet(lead, worker, ids):
    first = ids["failure_mode_id"] = lead.add_failure_mode({"name": "Hand in the die"})["id"]
    added = worker.add_failure_modes({"failure_modes": [{"name": "Oil"}, {"name": "Noise"}]})
    oil, noise = (row["id"] for row in added["failure_modes"])
    worker.update_failure_modes({"failure_modes": [{"id": oil, "item": "Yard"}]})
    lead.update_failure_mode({"effect": "Injury"})
    assert lead.get_failure_mode()["effect"] == "Injury"
    lead.move_failure_mode({"before": oil}, failure_mode_id=noise)
    lead.delete_failure_mode(failure_mode_id=oil)
    assert column(lead.list_failure_modes(deleted=True), "item") == ["Yard"]
    lead.restore_failure_mode(failure_mode_id=oil)
    assert column(lead.list_failure_modes(), "id") == [first, noise, oil]
    lead.set_shortlist({"failure_modes": [oil, first]})
    assert lead.get_shortlist() == {"failure_modes": [first, oil]}
    assert lead.add_to_catalogue()["effect"] == "Injury"

    photo = lead.add_failure_mode_photo(upload(photo_bytes()))
    lead.caption_failure_mode_photo({"caption": "Open guard"}, photo_id=photo["id"])
    assert worker.get_failure_mode_photo(photo_id=photo["id"])["caption"] == "Open guard"
    assert worker.client.get(photo["url"]).content == worker.get_image(sha256=photo["sha256"])
    lead.remove_failure_mode_photo(photo_id=photo["id"])
    assert lead.list_failure_mode_photos()["count"] == 0


def rate(lead, worker, ids):
    assert lead.start_rating()["number"] == 1
    assert [(task["kind"], task["left"]) for task in worker.list_my_work()["results"]] == [
        ("rate", 3)
    ]
    rows = column(worker.list_my_ratings(), "failure_mode")
    ratings = [levels(2, 2, 2, failure_mode=pk) for pk in rows]
    assert worker.save_my_ratings({"round": 1, "ratings": ratings}) == {"saved": 3}
    lead.set_my_rating(levels(8, 10, 7, note="Seen twice"))
    assert lead.get_my_rating()["note"] == "Seen twice"
    assert [member["done"] for member in lead.get_progress()["members"]] == [1, 3]
    assert lead.reveal_round(round_number=1)["is_open"] is False
    side_by_side = worker.list_ratings(failure_mode=ids["failure_mode_id"])["results"][0]["ratings"]
    assert [(one["rater"], one["S"]) for one in side_by_side] == [("lead", 10), ("Operator", 2)]


def discuss(lead, worker, ids):
    disputed = ids["failure_mode_id"]
    assert column(worker.list_agenda(), "id") == [disputed]
    ids["comment_id"] = worker.add_comment({"failure_mode": disputed, "text": "Really?"})["id"]
    assert lead.get_comment()["author_name"] == "Operator"
    worker.delete_comment()
    assert lead.list_comments()["count"] == 0

    lead.open_round({"scope": "chosen", "failure_modes": [disputed]})
    assert lead.get_round(round_number=2)["failure_modes"] == [disputed]
    assert worker.get_my_rating()["answered"] is False
    worker.withdraw_my_rating({"round": 2})
    assert worker.get_my_rating()["withdrawn"]
    worker.set_my_rating(levels(7, 10, 7, round=2))
    lead.reveal_round(round_number=2)
    assert column(lead.list_rounds(ordering="-number"), "number") == [2, 1]
    assert column(lead.list_convergence(), "trend") == ["closer"]
    assert column(lead.list_ranking(show="act_now"), "id") == [disputed]
    assert (
        lead.get_working()["result"]["scores"] == lead.get_results()["failure_modes"][0]["scores"]
    )
    assert lead.compare_methods()["failure_modes"][0]["best"] == 1
    lead.dismiss_notice({"version": 1})


def follow_up(lead, worker, ids):
    tomorrow = (timezone.localdate() + timedelta(days=1)).isoformat()
    on = {"failure_mode": ids["failure_mode_id"]}
    lead.delete_action(action_id=lead.add_action(on | {"text": "A slip"})["id"])
    action = on | {"text": "Light curtain", "owner": ids["member_id"], "due_on": tomorrow}
    ids["action_id"] = lead.add_action(action)["id"]
    assert column(lead.list_actions(due_by=tomorrow, overdue=False), "text") == ["Light curtain"]
    assert worker.list_my_work(kind="due_soon")["results"][0]["action"] == lead.get_action()
    assert "due" in column(worker.list_reminders(), "kind")
    worker.mark_reminders_read({"up_to": max(column(worker.list_reminders(), "id"))})
    assert worker.list_reminders(is_read=False)["count"] == 0

    lead.open_round({"scope": "actions"})
    scores = {criterion["key"]: 0.25 for criterion in lead.get_definitions()["action_criteria"]}
    worker.save_my_action_ratings({"ratings": [{"action": ids["action_id"], "scores": scores}]})
    assert column(worker.list_my_action_ratings(), "scores") == [scores]
    lead.withdraw_my_action_rating({})
    assert lead.get_my_action_rating()["withdrawn"]
    lead.set_my_action_rating({"scores": scores, "basis": lead.get_my_action_rating()["basis"]})
    lead.set_my_action_rating({"scores": {"cost": 1}})
    assert lead.get_my_action_rating()["scores"] == {"cost": 1}
    lead.reveal_round(round_number=3)
    assert lead.list_missed_answers()["count"] == 0

    photo = worker.add_action_photo(upload(photo_bytes(), caption="Fitted"))
    assert lead.list_action_photos()["results"] == [lead.get_action_photo(photo_id=photo["id"])]
    worker.remove_action_photo(photo_id=photo["id"])
    assert worker.update_action({"status": "done"})["rerating"] == "open"
    assert worker.record_check({"note": "Works"})["notes"].endswith("Works")
    worker.set_my_rating_after(levels(1, 3, 1))
    assert worker.get_my_rating_after()["S"] == 3
    assert lead.get_rerating()["awaited"] == [lead.get_my_membership()["id"]]
    assert lead.list_action_ratings()["results"][0]["ratings_after"] == []
    assert lead.reveal_rerating() == {"state": "revealed", "awaited": []}
    assert lead.list_action_ratings()["results"][0]["ratings_after"][0]["S"] == 3
    assert lead.list_action_plan(show="done")["results"][0]["after"]["priority_after"] == "planned"
    assert lead.open_rerating()["state"] == "open"

    ids["acceptance_id"] = lead.accept_risk(on | {"reason": "For now", "until": tomorrow})["id"]
    assert lead.get_acceptance()["accepted_by"] == "lead"
    lead.withdraw_acceptance()
    assert lead.list_acceptances()["count"] == 0


def analyse(lead, run_jobs):
    scenario = {"name": "Severity first", "factor_weights": levels(1, 8, 1)}
    lead.ids["scenario_id"] = lead.add_scenario(scenario)["id"]
    lead.replace_scenario(scenario | {"name": "Harm first"})
    assert lead.get_scenario()["name"] == "Harm first"
    lead.delete_scenario()
    assert lead.list_scenarios()["count"] == 0

    assert lead.get_verdict()["analyses"] == []
    lead.cancel_analysis(analysis_id=lead.start_analysis({"kind": "sweeps"})["id"])
    started = lead.send("start_analysis", {"kind": "simulation", "settings": {"draws": 50}})
    waiting = lead.client.get(started["Location"]).json()
    assert (started.status_code, waiting["status"], waiting["result"]) == (202, "queued", None)
    run_jobs()
    done = lead.get_analysis(analysis_id=waiting["id"])
    assert (done["progress"], len(done["result"]["failure_modes"])) == (1, 3)
    assert column(lead.list_analyses(), "status") == ["done", "cancelled"]
    assert lead.get_verdict()["analyses"] == [done["id"]]


def approve(lead, run_jobs):
    lead.withdraw_signature()
    version = lead.get_approval()["version"]
    assert lead.refused("approve", {"version": version - 1})[1] == "stale_record"
    assert lead.approve({"version": version})["signatures"][0]["name"] == "lead"
    assert lead.refused("update_failure_mode", {"name": "Late"})[:2] == (409, "closed")

    choice = {"chapters_left_out": ["sensitivity"], "departments_left_out": ["Yard"]}
    assert lead.update_report_choice(choice) == lead.get_report_choice() == choice
    lead.cancel_report(report_id=lead.start_report({"kind": "forms"})["id"])
    lead.ids["report_id"] = lead.start_report({"revision": 1})["id"]
    assert lead.refused("get_report_file")[:2] == (409, "not_ready")
    run_jobs()
    assert column(lead.list_reports(), "status") == [lead.get_report()["status"], "cancelled"]
    assert lead.get_report_file().startswith(b"%PDF")
    assert lead.write_report_now(kind="xlsx").startswith(b"PK")

    assert lead.reopen({"reason": "accident"})["number"] == 2
    lead.update_failure_mode({"name": "Hand crushed"})
    lead.update_project({"site": "Hall 2"})
    assert column(lead.list_revisions(), "reason") == ["first", "accident"]
    assert lead.get_revision(revision_number=2)["approved_at"] is None
    frozen = lead.get_revision_results(revision_number=1)
    assert frozen["failure_modes"][0]["name"] == "Hand in the die"
    assert [one["after"] for one in lead.compare_revisions(old=1)["settings"]] == ["Hall 2"]
    assert column(lead.list_changed_failure_modes(old=1), "title") == ["1 · Hand crushed"]
    latest = lead.list_history(topic="worksheet", limit=1)["results"][0]
    assert (latest["who"], latest["differences"][0]["after"]) == ("lead", "Hand crushed")


def exchange(lead):
    scored = lead.score_study(lead.export_study())
    assert scored["failure_modes"][0]["scores"] == lead.list_ranking()["results"][0]["scores"]
    assert lead.import_study(case("radiator") | {"colour": "red"})["warnings"]
    assert lead.copy_project({"name": "Next year"})["stage"] == "setup"
    assert b"Hand crushed" in lead.export_worksheet(format="csv")
    assert lead.get_worksheet_template().startswith(b"PK")

    assert lead.preview_worksheet(upload(SHEET, choices='{"unrated": true}'))["rated"] == 0
    lead.ids["project_id"] = lead.import_worksheet(upload(SHEET, name="Presses.csv"))["id"]
    assert lead.get_project()["name"] == "Presses"
    changed = SHEET.replace(b"Amputation", b"Crushing")
    changes = lead.preview_merge(upload(changed))["changes"]
    assert lead.refused("merge_worksheet", upload(changed, fingerprint="other"))[0] == 409
    lead.merge_worksheet(upload(changed, fingerprint=changes["fingerprint"]))
    assert column(lead.list_failure_modes(), "effect") == ["Crushing"]


def settle_and_switch(lead):
    lead.ids["failure_mode_id"] = lead.list_failure_modes()["results"][0]["id"]
    agreed = lead.set_agreed_rating({"O": 10, "S": 10, "D": 1, "note": "Daily", "replaces": 0})
    assert lead.list_agreed_ratings()["results"] == [lead.get_agreed_rating()] == [agreed]
    assert lead.refused("set_agreed_rating", {"O": 1, "S": 1, "D": 1, "replaces": 0})[1] == "stale"

    assert "action_priority" in column(lead.list_risk_models(), "key")
    preview = lead.preview_risk_model(risk_model="action_priority")
    assert preview["moves"][0]["after"]["score"] == "H"
    lead.withdraw_agreed_rating()
    assert lead.refused("get_agreed_rating")[0] == 404
    switch = {"risk_model": "action_priority"}
    assert lead.refused("switch_risk_model", switch | {"basis": preview["basis"]})[1] == "stale"
    assert lead.switch_risk_model(switch)["risk_model"] == "action_priority"


def take_the_test(worker):
    assert worker.get_test_result()["score"] is None
    paper = worker.start_test()
    assert set(paper["questions"][0]) == {"text", "answers"}
    answers = [question["right"] for question in Attempt.objects.get().paper]
    assert worker.finish_test({"attempt": paper["attempt"], "answers": answers})["score"] == 100


def walk_the_site(lead):
    lead.ids["project_id"] = lead.create_project({"name": "Yard"})["id"]
    card = {"key": "1", "name": "Open pit", "rating": '{"O": 3, "S": 9, "D": 2}'}
    assert lead.add_walk_card(card)["rating_problem"] == ""


def duplicate(lead):
    lead.ids["failure_mode_id"] = lead.add_failure_mode({"item": "Saw", "name": "Cut"})["id"]
    first, again = (lead.duplicate_failure_mode({"key": "1"}) for _ in range(2))
    assert (first["name"], first["id"]) == ("Cut", again["id"])
    copies = lead.duplicate_item({"item": "Saw 2"})["failure_modes"]
    assert [(row["item"], row["name"]) for row in copies] == [("Saw 2", "Cut")] * 2
