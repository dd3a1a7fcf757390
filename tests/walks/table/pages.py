from tests.factories import PASSWORD
from tests.walks import states
from tests.walks.calls import (
    ACCOUNTS,
    ADMINISTRATOR,
    ANYONE,
    APPROVER,
    FACILITATOR,
    OUTSIDERS,
    RATERS,
    SIGNED_IN,
    TEAM,
    WITH_MEMBER,
    get,
    post,
)
from tests.walks.things import Id
from tests.walks.world import ANSWER, CELLS, PHOTO, TEXT

HAZARD, EMPTY_SEAT = Id("hazard"), Id("empty_seat")
OPEN_ACTION, DONE_ACTION, RATED_ACTION = Id("open_action"), Id("done_action"), Id("rated_action")
NEW_PASSWORD = dict.fromkeys(["new_password1", "new_password2"], "warp-and-weft-77")
RESET_LINK = Id("uid"), Id("secret")

ACCOUNT = [
    get("accounts:setup", ANYONE, Id("secret"), when=states.first_start),
    post(
        "accounts:setup",
        ANYONE,
        Id("secret"),
        form={"name": TEXT, "username": "first", "password1": PASSWORD, "password2": PASSWORD},
        when=states.first_start,
    ),
    get("accounts:login", ANYONE),
    post("accounts:login", ANYONE, form={"username": "teammate", "password": PASSWORD}),
    # With no provider and no second factor, these only lead on. tests/accounts has their rules.
    *(get(f"accounts:{name}", ANYONE) for name in ("sso", "sso_callback", "code")),
    post("accounts:code", ANYONE, form={"code": "123456"}, writes=False),
    get("accounts:sso_link", SIGNED_IN),
    post("accounts:sso_link", SIGNED_IN, form={"password": PASSWORD}, writes=False),
    get("accounts:second_factor", ACCOUNTS),
    post("accounts:second_factor", ACCOUNTS, form={"code": "123456"}, writes=False),
    get("accounts:set_up_second_factor", ACCOUNTS),
    post("accounts:set_up_second_factor", ACCOUNTS, form={"code": "1", "password": PASSWORD}),
    post("accounts:logout", ANYONE, writes=False),
    post("accounts:language", ANYONE, form={"language": "tr", "next": "/"}, writes=False),
    get("accounts:profile", SIGNED_IN),
    post("accounts:profile", SIGNED_IN, form={"name": TEXT, "language": "en"}),
    post("accounts:create_token", ACCOUNTS, form={"name": TEXT, "days": 30}),
    post("accounts:revoke_token", FACILITATOR, Id("token"), refusal=404),
    get("accounts:password_change", ACCOUNTS),
    post("accounts:password_change", ACCOUNTS, form={"old_password": PASSWORD} | NEW_PASSWORD),
    get("accounts:password_reset", ANYONE),
    post("accounts:password_reset", ANYONE, form={"email": "a@example.com"}, writes=False),
    get("accounts:password_reset_confirm", ANYONE, *RESET_LINK, when=states.password_forgotten),
    post(
        "accounts:password_reset_confirm",
        ANYONE,
        *RESET_LINK,
        form=NEW_PASSWORD,
        when=states.password_forgotten,
    ),
]

ACROSS_PROJECTS = [
    get("workspace:projects", SIGNED_IN),
    get("workspace:my_work", SIGNED_IN),
    get("reminders:inbox", SIGNED_IN),
    post("reminders:inbox", SIGNED_IN, form={"up_to": 10**6}, writes=False),
    get("library:knowledge_test", SIGNED_IN),
    post("library:knowledge_test", SIGNED_IN, form={"attempt": 0}, writes=False),
    get("operations:health", ANYONE),
    get("operations:status", ADMINISTRATOR),
]

NEW_PROJECT = {"name": TEXT, "site": TEXT}
SETTINGS = [
    get("projects:create", ACCOUNTS),
    post("projects:create", ACCOUNTS, form=NEW_PROJECT, fills_page=True),
    get("workspace:project", TEAM),
    get("projects:settings", FACILITATOR),
    post("projects:settings", FACILITATOR, form=NEW_PROJECT, fills_page=True),
    post("projects:archive", FACILITATOR),
    get("workspace:risk_model", FACILITATOR),
    get("workspace:risk_model", FACILITATOR, query={"risk_model": "classic"}),
    post("workspace:risk_model", FACILITATOR, form={"risk_model": "classic"}),
]

NEW_ROW = {"key": "new", "values": {"name": TEXT}}
CHANGED_ROW = {"id": HAZARD, "values": {"exposed": TEXT}, "expected": {}}
PLANNED = {"action.text": TEXT, "action.owner": TEXT, "action.due_on": "2124-01-01"}
CHANGED_LINE = {"id": HAZARD, "action_id": None, "values": PLANNED, "expected": {}, "wording": {}}
WORKSHEET = [
    get("projects:worksheet", TEAM),
    get("projects:worksheet", TEAM, query={"sort": "score", "group": "item"}),
    post("projects:save_cells", RATERS, json={"rows": [CHANGED_LINE]}),
    post("projects:duplicate_row", RATERS, HAZARD, json={"key": "copy"}),
    get("projects:suggestions", RATERS, query={"q": "x-y"}),
    post("projects:add_rows", RATERS, json={"rows": [NEW_ROW], "before_id": HAZARD}),
    post("projects:save_rows", FACILITATOR, json={"rows": [CHANGED_ROW]}),
    post("projects:move_row", FACILITATOR, Id("second_hazard"), json={"before_id": HAZARD}),
    post("projects:delete_row", FACILITATOR, HAZARD),
    post("projects:restore_row", FACILITATOR, Id("deleted_hazard")),
    post("projects:add_to_catalogue", FACILITATOR, HAZARD),
    post("projects:add_photo", FACILITATOR, HAZARD, form={"photo": PHOTO}),
    post("projects:caption_photo", FACILITATOR, Id("photo"), form={"caption": TEXT}),
    post("projects:remove_photo", FACILITATOR, Id("photo")),
    get("site_walk:card", RATERS),
    get("site_walk:offer", RATERS),
    get("site_walk:worker", RATERS),
    post("site_walk:save", RATERS, form={"key": "k", "name": TEXT, "photo": PHOTO, "action": TEXT}),
    get("projects:photo", TEAM, Id("image")),
    get("projects:thumbnail", TEAM, Id("image")),
]

SEAT = {"name": TEXT, "role": "member", "rates": "on", "title": TEXT}
PAIR = {"first": "O", "second": "S", "winner": "first", "term": "9"}
FIRST_PAIR = {"pair": 1}
NEWCOMERS = OUTSIDERS | {"stranger"}
PEOPLE = [
    get("projects:team", TEAM),
    post("projects:add_member", FACILITATOR, form=SEAT),
    post("projects:weighting", FACILITATOR, form={"basis": "equal"}),
    get("projects:cards", FACILITATOR),
    post("projects:cards", FACILITATOR, form={"members": [EMPTY_SEAT], "days": 7}),
    get("projects:join", NEWCOMERS, Id("link"), when=states.invited, refusal=409),
    post("projects:join", NEWCOMERS, Id("link"), when=states.invited, refusal=409),
    post("projects:room_code", FACILITATOR),
    post("projects:room_code", FACILITATOR, form={"withdraw": ""}, when=states.someone_waits),
    get("projects:join_room", ANYONE, Id("link"), when=states.someone_waits),
    post(
        "projects:join_room",
        NEWCOMERS,
        Id("link"),
        form={"name": TEXT},
        when=states.someone_waits,
        refusal=302,
    ),
    post("projects:answer_join", FACILITATOR, Id("join_request"), when=states.someone_waits),
    get("projects:member", FACILITATOR, Id("teammate_seat")),
    post("projects:member", FACILITATOR, EMPTY_SEAT, form=SEAT),
    post("projects:member", FACILITATOR, EMPTY_SEAT, form={"username": "outsider"}),
    post("projects:end_access", FACILITATOR, Id("teammate_seat")),
    post("projects:remove_member", FACILITATOR, EMPTY_SEAT),
    get("projects:competence", WITH_MEMBER, Id("member_seat")),
    post(
        "projects:competence",
        WITH_MEMBER,
        Id("member_seat"),
        form={"answer-experience": 1, "answer-education": 1},
        when=states.not_started,
    ),
    get("projects:experts", TEAM),
    post("projects:experts", FACILITATOR, form={"name": TEXT}),
    post("projects:add_saved_experts", FACILITATOR),
    post("projects:remove_expert", FACILITATOR, Id("expert")),
    get("projects:shortlist", FACILITATOR),
    post("projects:shortlist", FACILITATOR, form={"failure_modes": [HAZARD, Id("second_hazard")]}),
    get("projects:compare", RATERS, "failure_modes"),
    post("projects:compare", RATERS, "factors", query=FIRST_PAIR, form=PAIR),
    get("projects:compare_for", TEAM, "failure_modes", Id("teammate_seat")),
    get("projects:compare_for", TEAM, "competence", Id("expert")),
    post("projects:compare_for", FACILITATOR, "factors", EMPTY_SEAT, form=PAIR),
    post("projects:remember_comparisons", WITH_MEMBER, "factors", when=states.compared),
]

RATING_SENT = {"kind": "failure_modes", "id": HAZARD, "values": ANSWER, "round": 3, "givenAt": 1}
TAP = {"device": "phone", "tap": 1, "heard": "2026-01-01T00:00:00+00:00"}
RATING = [
    get("rating:rate", TEAM, query={"layout": "cards"}, when=states.blind),
    get("rating:rate", TEAM, query={"layout": "grid"}, when=states.rating_actions),
    get("rating:actions", TEAM),
    get("actions:after", TEAM, DONE_ACTION),
    get("actions:after", FACILITATOR, DONE_ACTION, query={"paper_of": Id("teammate_seat")}),
    get("rating:paper", FACILITATOR, Id("teammate_seat"), when=states.blind),
    get("rating:status", TEAM),
    post("rating:save", RATERS, json=RATING_SENT, when=states.blind),
    post("rating:save", RATERS, json=RATING_SENT | TAP | {"withdraw": True}, when=states.blind),
    post("rating:save", FACILITATOR, json=RATING_SENT | {"paperOf": EMPTY_SEAT}, when=states.blind),
    post(
        "rating:save",
        RATERS,
        json={"kind": "actions", "id": OPEN_ACTION, "values": {"cost": 0.5}},
        when=states.rating_actions,
    ),
    post("rating:save", RATERS, json={"kind": "after", "id": DONE_ACTION, "values": ANSWER}),
    get("rating:room", FACILITATOR, when=states.blind),
    get("rating:room", FACILITATOR, when=states.someone_waits),
    get("rating:room", FACILITATOR, when=states.put_forward),
    get("rating:start", FACILITATOR),
    post("rating:start", FACILITATOR, form={"open": "", "scope": "chosen", "failure_mode": HAZARD}),
    get("rating:reveal", FACILITATOR, when=states.blind),
    post("rating:reveal", FACILITATOR, form={"anyway": "", "round": 3}, when=states.blind),
    get("discussion:reveal", TEAM, query={"show": "all"}),
    get("discussion:failure_mode", TEAM, HAZARD),
    post("discussion:failure_mode", RATERS, HAZARD, form={"text": TEXT}),
    get("discussion:failure_mode", TEAM, HAZARD, when=states.settled),
    post(
        "discussion:failure_mode", FACILITATOR, HAZARD, form={"withdraw": ""}, when=states.settled
    ),
    post("discussion:put_forward", FACILITATOR, form={"failure_mode": HAZARD}),
    post("discussion:delete_comment", WITH_MEMBER, Id("comment")),
]

THRESHOLDS = {"rpn1_threshold": 0.7, "rpn3_threshold": 0.7}
SCENARIO = {"name": TEXT, "O": 1, "S": 2, "D": 3}
SWEEPS = Id("sweeps_analysis")
RESULTS = [
    get("results:ranking", TEAM),
    get("results:failure_mode", TEAM, HAZARD),
    get("results:thresholds", TEAM, query=THRESHOLDS),
    post("results:thresholds", FACILITATOR, form=THRESHOLDS),
    post("results:use_scale_bounds", FACILITATOR, writes=False),
    post("results:dismiss_notice", FACILITATOR, 1, when=states.with_notice),
    get("results:comparison", TEAM),
    get("sensitivity:index", TEAM),
    post("sensitivity:start_all", RATERS),
    get("sensitivity:start", RATERS, "simulation"),
    post("sensitivity:start", RATERS, "simulation", form={"draws": 10}, fills_page=True),
    *(
        get("sensitivity:analysis", TEAM, Id(f"{kind}_analysis"))
        for kind in ("scenarios", "sweeps", "members", "simulation")
    ),
    get("sensitivity:progress", TEAM, SWEEPS, when=states.jobs_waiting),
    post("sensitivity:cancel", FACILITATOR, SWEEPS, when=states.jobs_waiting),
    get("sensitivity:scenarios", TEAM),
    post("sensitivity:scenarios", FACILITATOR, form=SCENARIO),
    get("sensitivity:scenario", TEAM, Id("scenario")),
    post("sensitivity:scenario", FACILITATOR, Id("scenario"), form=SCENARIO),
    post("sensitivity:delete_scenario", FACILITATOR, Id("scenario")),
]

PLAN = {"text": TEXT, "owner": Id("member_seat"), "precaution": TEXT}
ACCEPTANCE = {"accepted_by": TEXT, "reason": TEXT, "until": "2124-01-01"}
PROGRESS = {"notes": TEXT, "status": "done", "photo": PHOTO, "caption": TEXT}
FOLLOW_UP = [
    get("actions:action_plan", TEAM),
    get("actions:add_action", RATERS, HAZARD),
    post("actions:add_action", RATERS, HAZARD, form=PLAN),
    get("actions:accept_risk", TEAM, Id("second_hazard")),
    post("actions:accept_risk", FACILITATOR, HAZARD, form=ACCEPTANCE),
    post("actions:withdraw_acceptance", FACILITATOR, Id("acceptance")),
    get("actions:action", TEAM, RATED_ACTION),
    get("actions:action", TEAM, DONE_ACTION),
    post("actions:action", FACILITATOR, OPEN_ACTION, form=PROGRESS),
    get("actions:edit_action", FACILITATOR, OPEN_ACTION),
    post("actions:edit_action", FACILITATOR, OPEN_ACTION, form=PLAN),
    post("actions:drop_action", FACILITATOR, OPEN_ACTION, form={"drop_reason": TEXT}),
    post("actions:delete_action", FACILITATOR, OPEN_ACTION),
    post("actions:record_check", WITH_MEMBER, RATED_ACTION, form={"note": TEXT}),
    post("actions:remove_evidence", WITH_MEMBER, RATED_ACTION, Id("evidence")),
    get("actions:document", TEAM, RATED_ACTION, Id("document")),
    post("actions:remove_document", WITH_MEMBER, RATED_ACTION, Id("document")),
    get("actions:cover", RATERS, OPEN_ACTION),
    post("actions:cover", RATERS, OPEN_ACTION, form={"failure_modes": [Id("second_hazard")]}),
    get("actions:action", TEAM, OPEN_ACTION, when=states.shared),
    post("actions:take_off", FACILITATOR, OPEN_ACTION, when=states.shared),
    post("actions:open_rerating", FACILITATOR, RATED_ACTION),
    post("actions:reveal_rerating", FACILITATOR, DONE_ACTION, when=states.rated_again),
]

SIGNATORY = {"member": [EMPTY_SEAT], Id("empty_seat", "member{}-title"): TEXT}
RECORD = [
    get("approvals:record", TEAM),
    get("approvals:details", FACILITATOR),
    post("approvals:details", FACILITATOR, form={"workplace": TEXT}, fills_page=True),
    get("approvals:signatories", FACILITATOR),
    post("approvals:signatories", FACILITATOR, form=SIGNATORY),
    post(
        "approvals:approve",
        APPROVER,
        form={"version": Id("version")},
        when=states.awaiting_approval,
    ),
    post("approvals:withdraw_signature", TEAM, when=states.signed, writes=False),
    get("approvals:reopen", FACILITATOR, when=states.closed),
    post(
        "approvals:reopen", FACILITATOR, form={"reason": "other", "note": TEXT}, when=states.closed
    ),
    get("approvals:revision", TEAM, 1),
    get("approvals:compare", TEAM),
    get("approvals:history", TEAM),
    get("approvals:failure_mode_history", TEAM, HAZARD),
]

FILES = [
    get("reports:index", TEAM),
    get("reports:progress", TEAM),
    get("reports:choice", FACILITATOR),
    post("reports:choice", FACILITATOR, form={"chapters_left_out": "method"}),
    get("reports:now", TEAM, query={"kind": "pdf"}),
    get("reports:now", TEAM, query={"kind": "xlsx", "revision": 1}),
    get("reports:now", TEAM, query={"kind": "forms", "member": Id("teammate_seat")}),
    post("reports:start", TEAM, form={"kind": "forms", "member": EMPTY_SEAT}),
    get("reports:file", FACILITATOR, Id("report"), refusal=404),
    post("reports:cancel", FACILITATOR, Id("report"), refusal=404, when=states.jobs_waiting),
    get("exchange:export", FACILITATOR),
    get("exchange:copy", FACILITATOR),
    post("exchange:copy", FACILITATOR, form={"name": TEXT, "with_ratings": "on"}),
    get("worksheets:upload", ACCOUNTS),
    post("worksheets:upload", ACCOUNTS, form={"cells": CELLS}),
    get("worksheets:upload_into", FACILITATOR),
    post("worksheets:upload_into", FACILITATOR, form={"cells": CELLS}),
    get("worksheets:preview", FACILITATOR, Id("upload"), refusal=404),
    post("worksheets:preview", FACILITATOR, Id("upload"), form={"import": ""}, refusal=404),
    get("worksheets:template", SIGNED_IN, "csv"),
    get("worksheets:project_template", FACILITATOR, "csv"),
    get("worksheets:export_options", FACILITATOR),
    get("worksheets:export", FACILITATOR),
    get("worksheets:export", FACILITATOR, "csv"),
]

CALLS = [
    *(*ACCOUNT, *ACROSS_PROJECTS, *SETTINGS, *WORKSHEET, *PEOPLE),
    *(*RATING, *RESULTS, *FOLLOW_UP, *RECORD, *FILES),
]
