from tests.walks import states
from tests.walks.calls import (
    ACCOUNTS,
    ANYONE,
    APPROVER,
    FACILITATOR,
    RATERS,
    SIGNED_IN,
    TEAM,
    WITH_MEMBER,
    delete,
    get,
    patch,
    post,
    put,
)
from tests.walks.things import Id
from tests.walks.world import ANSWER, CELLS, PHOTO, TEXT

HAZARD, SECOND_HAZARD, EXPERT = Id("hazard"), Id("second_hazard"), Id("expert")
EMPTY_SEAT, MEMBER_SEAT, TEAMMATE_SEAT = Id("empty_seat"), Id("member_seat"), Id("teammate_seat")
OPEN_ACTION, DONE_ACTION, RATED_ACTION = Id("open_action"), Id("done_action"), Id("rated_action")
NAME = {"name": TEXT}

STUDY = {
    "format": "fmea-study",
    "version": 1,
    "name": TEXT,
    "members": [{"id": "A", "name": TEXT}],
    "failure_modes": [{"ref": "1", "name": TEXT, "ratings": {"A": {"O": 2, "S": 3, "D": 4}}}],
}
SHEET = {"file": CELLS.encode()}
NEW_SHEET = {"file": b"Failure mode\tO\tS\tD\nA slip\t2\t3\t4\n"}
ACROSS_PROJECTS = [
    get("api:docs", ANYONE),
    get("api:schema", ANYONE),
    get("api:account", SIGNED_IN),
    get("api:my_work", SIGNED_IN),
    get("api:reminders", SIGNED_IN),
    post("api:mark_reminders_read", SIGNED_IN, json={"up_to": 10**6}, writes=False),
    get("api:test_result", SIGNED_IN),
    post("api:start_test", SIGNED_IN, when=states.untested),
    post(
        "api:finish_test",
        FACILITATOR,
        json={"attempt": Id("attempt"), "answers": [0]},
        when=states.sitting_the_test,
        refusal=409,
    ),
    get("api:scales", ACCOUNTS),
    get("api:risk_models", ACCOUNTS),
    get("api:criteria", ACCOUNTS),
    get("api:hazards", ACCOUNTS),
    get("api:projects", SIGNED_IN),
    post("api:projects", ACCOUNTS, json=NAME),
    post("api:import", ACCOUNTS, json=STUDY),
    post("api:score", SIGNED_IN, json=STUDY, writes=False),
    get("api:worksheet_template", SIGNED_IN, query={"format": "csv"}),
    post("api:preview_worksheet", ACCOUNTS, form=NEW_SHEET, writes=False),
    post("api:import_worksheet", ACCOUNTS, form=NEW_SHEET),
]

WEIGHTS = {"O": 1, "S": 2, "D": 3}
SETTINGS = [
    get("api:project", TEAM),
    patch("api:project", FACILITATOR, json=NAME | {"zeta": 0.3, "factor_weights": WEIGHTS}),
    get("api:definitions", TEAM),
    post("api:copy_project", FACILITATOR, json=NAME | {"with_ratings": True}),
    post("api:archive_project", FACILITATOR),
    post("api:unarchive_project", FACILITATOR, writes=False),
    get("api:risk_model_preview", FACILITATOR, query={"risk_model": "classic"}),
    post("api:switch_risk_model", FACILITATOR, json={"risk_model": "classic"}),
    get("api:export", FACILITATOR),
]

FACTORS = {"comparisons": [["O", "S", "9"]]}
PEOPLE = [
    get("api:members", TEAM),
    post("api:members", FACILITATOR, json=NAME | {"profile": Id("profile")}),
    get("api:my_membership", TEAM),
    get("api:member", TEAM, TEAMMATE_SEAT),
    patch("api:member", FACILITATOR, EMPTY_SEAT, json=NAME | {"weight": 2}),
    delete("api:member", FACILITATOR, EMPTY_SEAT),
    post("api:link_account", FACILITATOR, EMPTY_SEAT, json={"username": "outsider"}),
    post("api:end_access", FACILITATOR, TEAMMATE_SEAT),
    get("api:competence", WITH_MEMBER, MEMBER_SEAT),
    patch(
        "api:competence",
        WITH_MEMBER,
        MEMBER_SEAT,
        json={"answers": {"experience": 1}},
        when=states.not_started,
    ),
    patch("api:competence", FACILITATOR, MEMBER_SEAT, json={"answers": {"experience": 1}}),
    patch("api:competence", FACILITATOR, MEMBER_SEAT, json={"scores": {"experience": 1}}),
    get("api:weighting", TEAM),
    put("api:weighting", FACILITATOR, json={"basis": "equal", "weights": {EMPTY_SEAT: None}}),
    get("api:preparation", TEAM),
    get("api:profiles", FACILITATOR),
    get("api:invitations", FACILITATOR),
    post("api:invitations", FACILITATOR, json={"member": EMPTY_SEAT, "days": 7}),
    post("api:revoke_invitation", FACILITATOR, Id("invitation")),
    post("api:room_code", FACILITATOR),
    get("api:room_code", FACILITATOR, when=states.someone_waits),
    delete("api:room_code", FACILITATOR, when=states.someone_waits),
    get("api:join_requests", FACILITATOR, when=states.someone_waits),
    post(
        "api:admit",
        FACILITATOR,
        Id("join_request"),
        json={"namesake": False},
        when=states.someone_waits,
    ),
    post("api:turn_away", FACILITATOR, Id("join_request"), when=states.someone_waits),
    get("api:discussed", TEAM),
    put("api:discussed", FACILITATOR, json={"failure_mode": HAZARD}),
    get("api:experts", TEAM),
    post("api:experts", FACILITATOR, json=NAME),
    post("api:add_saved_experts", FACILITATOR),
    get("api:expert", TEAM, EXPERT),
    put("api:expert", FACILITATOR, EXPERT, json=NAME),
    delete("api:expert", FACILITATOR, EXPERT),
    get("api:expert_comparisons", TEAM, EXPERT),
    put("api:expert_comparisons", FACILITATOR, EXPERT, json={"comparisons": []}),
    get("api:member_comparisons", TEAM, TEAMMATE_SEAT, "failure_modes"),
    put("api:member_comparisons", FACILITATOR, EMPTY_SEAT, "factors", json=FACTORS),
    put("api:member_comparisons", frozenset({"member"}), MEMBER_SEAT, "factors", json=FACTORS),
    post("api:remember_answers", WITH_MEMBER, json={"topic": "factors"}, when=states.compared),
    get("api:shortlist", TEAM),
    put("api:shortlist", FACILITATOR, json={"failure_modes": [HAZARD, SECOND_HAZARD]}),
]

UPLOAD = {"file": PHOTO, "caption": TEXT}
WORKSHEET = [
    get("api:failure_modes", TEAM),
    post("api:failure_modes", RATERS, json=NAME),
    post("api:add_failure_modes", RATERS, json={"failure_modes": [NAME]}),
    post("api:update_failure_modes", FACILITATOR, json={"failure_modes": [NAME | {"id": HAZARD}]}),
    get("api:failure_mode", TEAM, HAZARD),
    patch("api:failure_mode", FACILITATOR, HAZARD, json=NAME),
    delete("api:failure_mode", FACILITATOR, HAZARD),
    post("api:restore_failure_mode", FACILITATOR, Id("deleted_hazard")),
    post("api:duplicate_failure_mode", RATERS, HAZARD, json={"key": "copy"}),
    post("api:duplicate_item", RATERS, HAZARD, json={"key": "copy", "item": "Copy"}),
    post("api:move_failure_mode", FACILITATOR, SECOND_HAZARD, json={"before": HAZARD}),
    post("api:add_to_catalogue", FACILITATOR, HAZARD),
    get("api:failure_mode_photos", TEAM, HAZARD),
    post("api:failure_mode_photos", FACILITATOR, HAZARD, form=UPLOAD),
    get("api:failure_mode_photo", TEAM, HAZARD, Id("photo")),
    put("api:failure_mode_photo", FACILITATOR, HAZARD, Id("photo"), json={"caption": TEXT}),
    delete("api:failure_mode_photo", FACILITATOR, HAZARD, Id("photo")),
    post("api:walk_cards", RATERS, form={"key": "k", "name": TEXT, "file": PHOTO, "action": TEXT}),
    get("api:image", TEAM, Id("image")),
    post("api:preview_merge", FACILITATOR, form=SHEET, writes=False),
    post("api:merge_worksheet", FACILITATOR, form=SHEET),
    get("api:export_worksheet", FACILITATOR, query={"format": "csv"}),
]

THEIR_PAPER, BLANK_PAPER = {"paper_of": TEAMMATE_SEAT}, {"paper_of": EMPTY_SEAT}
SCORES = {"scores": {"cost": 0.5}}
BATCH = {"round": 3, "ratings": [ANSWER | {"failure_mode": HAZARD}]}
SCORES_BATCH = {"ratings": [SCORES | {"action": OPEN_ACTION}]}
RATING = [
    post("api:start_rating", FACILITATOR, when=states.not_started),
    get("api:rounds", TEAM),
    post("api:rounds", FACILITATOR, json={"scope": "chosen", "failure_modes": [HAZARD]}),
    get("api:round", TEAM, 1),
    post("api:reveal_round", FACILITATOR, 3, when=states.blind),
    get("api:progress", TEAM),
    get("api:my_rating", RATERS, HAZARD),
    get("api:my_rating", FACILITATOR, HAZARD, query=THEIR_PAPER),
    put("api:my_rating", RATERS, HAZARD, json=ANSWER, when=states.blind),
    put("api:my_rating", FACILITATOR, HAZARD, query=BLANK_PAPER, json=ANSWER, when=states.blind),
    get("api:my_ratings", RATERS),
    get("api:my_ratings", FACILITATOR, query=THEIR_PAPER),
    post("api:my_ratings", RATERS, json=BATCH, when=states.blind),
    get("api:ratings", TEAM),
    get("api:my_action_rating", RATERS, OPEN_ACTION),
    get("api:my_action_rating", FACILITATOR, OPEN_ACTION, query=THEIR_PAPER),
    put("api:my_action_rating", RATERS, OPEN_ACTION, json=SCORES, when=states.rating_actions),
    get("api:my_action_ratings", RATERS),
    get("api:my_action_ratings", FACILITATOR, query=THEIR_PAPER),
    post("api:my_action_ratings", RATERS, json=SCORES_BATCH, when=states.rating_actions),
    get("api:my_rating_after", RATERS, DONE_ACTION),
    get("api:my_rating_after", FACILITATOR, DONE_ACTION, query=THEIR_PAPER),
    put("api:my_rating_after", RATERS, DONE_ACTION, json=ANSWER),
    get("api:action_ratings", TEAM),
    post("api:withdraw_my_rating", RATERS, HAZARD, json={"round": 3}, when=states.blind),
    post(
        "api:withdraw_my_action_rating",
        RATERS,
        OPEN_ACTION,
        json={"round": 3},
        when=states.rating_actions,
    ),
    get("api:missed_answers", TEAM),
    get("api:agenda", TEAM),
    get("api:convergence", TEAM),
    get("api:agreed_ratings", TEAM, when=states.settled),
    get("api:agreed_rating", TEAM, HAZARD, when=states.settled),
    put("api:agreed_rating", FACILITATOR, HAZARD, json=ANSWER),
    delete("api:agreed_rating", FACILITATOR, HAZARD, when=states.settled),
    get("api:comments", TEAM),
    post("api:comments", RATERS, json={"failure_mode": HAZARD, "text": TEXT}),
    get("api:comment", TEAM, Id("comment")),
    delete("api:comment", WITH_MEMBER, Id("comment")),
]

SCENARIO = NAME | {"factor_weights": WEIGHTS}
RESULTS = [
    get("api:results", TEAM),
    post("api:dismiss_notice", FACILITATOR, json={"version": 1}, when=states.with_notice),
    get("api:ranking", TEAM),
    get("api:working", TEAM, HAZARD),
    get("api:method_comparison", TEAM),
    get("api:scenarios", TEAM),
    post("api:scenarios", FACILITATOR, json=SCENARIO),
    get("api:scenario", TEAM, Id("scenario")),
    put("api:scenario", FACILITATOR, Id("scenario"), json=SCENARIO),
    delete("api:scenario", FACILITATOR, Id("scenario")),
    get("api:analyses", TEAM),
    post("api:analyses", RATERS, json={"kind": "simulation", "settings": {"draws": 9, "seed": 1}}),
    get("api:analysis", TEAM, Id("members_analysis")),
    post("api:cancel_analysis", FACILITATOR, Id("sweeps_analysis"), when=states.jobs_waiting),
    get("api:verdict", TEAM),
]

PLAN = {"text": TEXT, "owner": MEMBER_SEAT, "due_on": "2124-01-01", "check_every_days": 30}
ACCEPTANCE = {"failure_mode": HAZARD, "reason": TEXT, "until": "2124-01-01"}
FOLLOW_UP = [
    get("api:action_plan", TEAM),
    get("api:actions", TEAM),
    post("api:actions", RATERS, json=PLAN | {"failure_mode": HAZARD}),
    get("api:action", TEAM, DONE_ACTION),
    patch("api:action", FACILITATOR, OPEN_ACTION, json=PLAN),
    patch("api:action", WITH_MEMBER, RATED_ACTION, json={"notes": TEXT}),
    delete("api:action", FACILITATOR, OPEN_ACTION),
    post("api:record_check", WITH_MEMBER, RATED_ACTION, json={"note": TEXT}),
    get("api:rerating", TEAM, DONE_ACTION),
    post("api:open_rerating", FACILITATOR, RATED_ACTION),
    post("api:reveal_rerating", FACILITATOR, DONE_ACTION, when=states.rated_again),
    get("api:action_photos", TEAM, RATED_ACTION),
    post("api:action_photos", WITH_MEMBER, RATED_ACTION, form=UPLOAD),
    get("api:action_photo", TEAM, RATED_ACTION, Id("evidence")),
    delete("api:action_photo", WITH_MEMBER, RATED_ACTION, Id("evidence")),
    get("api:acceptances", TEAM),
    post("api:acceptances", FACILITATOR, json=ACCEPTANCE),
    get("api:acceptance", TEAM, Id("acceptance")),
    delete("api:acceptance", FACILITATOR, Id("acceptance")),
]

RECORD = [
    get("api:record", TEAM),
    patch("api:record", FACILITATOR, json={"workplace": TEXT, "assessed_on": "2024-05-01"}),
    get("api:approval", TEAM),
    post("api:approve", APPROVER, json={"version": Id("version")}, when=states.awaiting_approval),
    post("api:withdraw_signature", TEAM, when=states.signed, writes=False),
    post("api:reopen", FACILITATOR, json={"reason": "other", "note": TEXT}, when=states.closed),
    get("api:revisions", TEAM),
    get("api:revision", TEAM, 1),
    get("api:revision_results", TEAM, 1),
    get("api:revision_comparison", TEAM, query={"old": 1}),
    get("api:changed_failure_modes", TEAM, query={"old": 1}),
    get("api:history", TEAM),
    get("api:reports", TEAM),
    post("api:reports", TEAM, json={"kind": "forms", "member": EMPTY_SEAT}),
    get("api:report_now", TEAM, query={"kind": "xlsx"}),
    get("api:report", FACILITATOR, Id("report"), refusal=404),
    get("api:report_file", FACILITATOR, Id("report"), refusal=404),
    post("api:cancel_report", FACILITATOR, Id("report"), refusal=404, when=states.jobs_waiting),
]

CALLS = [*ACROSS_PROJECTS, *SETTINGS, *PEOPLE, *WORKSHEET, *RATING, *RESULTS, *FOLLOW_UP, *RECORD]
