"""A study file that gives every key a value other than its default. Its texts are made up."""

import base64
import hashlib
import json

from apps.approvals import services as approvals
from apps.core.images import prepare_image
from apps.exchange.scoring import score_study
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from tests import factories
from tests.actions.tools import pdf_bytes

AWKWARD = "Çağrı İğneci <b>&amp;</b> =1+1"
PDF = pdf_bytes()
PDF_NAME = hashlib.sha256(PDF).hexdigest()


def _photo(colour):
    image = prepare_image(factories.photo_bytes((400, 300), colour))
    return image.sha256, base64.b64encode(image.content).decode()


def _levels(text, **more):
    return dict(zip("OSD", text.split(), strict=True)) | more


def _scale():
    levels = [("low", 1, [0, 1, 3]), ("mid", 4.5, [2, 4.5, 7]), ("high", 9, [7, 9, 10])]
    return {
        "name": "Three words",
        "levels": [
            {
                "key": key,
                "value": value,
                "triangle": triangle,
                "label": key.title(),
                "descriptions": {factor: f"{factor} is {key}" for factor in "OSD"},
            }
            for key, value, triangle in levels
        ],
        "flag_from": 9,
        "dispute_gap": 5,
    }


def _actions(evidence):
    return [
        {
            "text": "Fit a light curtain",
            "control": "engineer",
            "start_on": "2024-03-04",
            "due_on": "2024-04-01",
            "status": "verified",
            "done_on": "2024-03-28",
            "precaution": "Two-hand control only",
            "notes": "Tested with the test rod.\nStops in 80 ms.",
            "next_check_on": "2024-09-28",
            "check_every_days": 180,
            "rerating": "revealed",
            "owner": "A",
            "ratings": {"A": {"cost": 0.75, "noise": 0}, "B": {"cost": 1}},
            "ratings_from_paper": ["B"],
            "scored_in_round": {"A": 1},
            "earlier_ratings": [{"member": "A", "scores": {"cost": 1}, "from_paper": True}],
            "ratings_after": {
                "A": _levels("low mid low", note="Much better", from_paper=True),
                "B": _levels("low low low"),
            },
            "earlier_ratings_after": [
                {
                    "revealed_at": "2024-03-29T09:00:00+00:00",
                    "ratings": {"A": _levels("mid mid low", note="Too soon", from_paper=True)},
                }
            ],
            "finished_at": "2024-03-28T15:00:00+00:00",
            "revealed_at": "2024-04-05T09:00:00+00:00",
            "photos": [{"sha256": evidence, "caption": "The curtain in place"}],
            "documents": [{"sha256": PDF_NAME, "name": "Stopping time.pdf"}],
        },
        {
            "text": "Buy a new press",
            "status": "dropped",
            "drop_reason": "Too costly",
            "next_check_on": "2024-04-30",
            "check_every_months": 3,
            "check_day": 31,
        },
        {"text": "Train the night shift", "owner_name": "Contractor", "due_on": "2024-05-01"},
    ]


def _failure_modes(hazard, evidence):
    first = _levels("low high low", note="Seen once")
    return [
        {
            "ref": "P-1",
            "item": "Press",
            "name": "Hand reaches the die",
            "effect": "Amputation",
            "cause": "The guard lifts",
            "controls": "A warning sign",
            "exposed": "Operators",
            "source": "The 60 t press",
            "activity": "Blanking",
            "legal_reference": "House rule 4",
            "notes": "From last year's audit",
            "proposed_by": "B",
            "shortlisted": True,
            "ratings": {
                "A": _levels("high high mid", round=2, earlier=[first], severity_only=True),
                "B": _levels("mid high high", from_paper=True),
            },
            "actions": _actions(evidence),
            "photos": [{"sha256": hazard, "caption": "Open guard"}],
            "incidents": [
                {
                    "happened_on": "2024-05-02",
                    "text": AWKWARD,
                    "cause": "The guard was off",
                    "harm": "high",
                    "ranked_then": "lower",
                    "severity_then": 4.5,
                    "review_needed": True,
                }
            ],
            "comments": [
                {
                    "author": "A",
                    "author_name": AWKWARD,
                    "text": "It happened in May",
                    "created_at": "2024-03-01T10:00:00.123456+00:00",
                }
            ],
        },
        {
            "ref": "P-2",
            "item": "Yard",
            "name": "=SUM(A1:A9) <i>oil</i> on the floor",
            "shortlisted": True,
            "ratings": {"A": _levels("mid low low"), "B": {"O": "high"}},
            "acceptances": [
                {
                    "accepted_by": "The employer",
                    "reason": "The floor is relaid in spring",
                    "accepted_on": "2024-03-02",
                    "until": "2124-06-01",
                    "given_at": "2024-03-02T11:00:00+00:00",
                    "followed_at": "2024-03-03T11:00:00+00:00",
                    "given_for": {
                        "levels": {"O": 2, "S": 1.5, "D": 1},
                        "team": {"O": 4.5, "S": 2.75, "D": 1},
                        "digest": "0123456789ab",
                        "flagged": True,
                    },
                }
            ],
        },
        {
            "ref": "P-3",
            "name": "Nobody has rated this",
            "shortlisted": True,
            "earlier_agreed": [
                _levels("low mid low", note="Withdrawn", severity_only=True)
                | {
                    "agreed_at": "2024-03-02T09:00:00+00:00",
                    "ended_at": "2024-03-02T10:00:00+00:00",
                }
            ],
        },
    ]


def full_study():
    (hazard, first), (evidence, second) = _photo("orange"), _photo("teal")
    times = {"opened_at": "2024-03-01T08:00:00+00:00", "revealed_at": "2024-03-01T09:00:00+00:00"}
    return {
        "format": "fmea-study",
        "version": 2,
        "name": "Pres atölyesi <b>İĞŞ</b>",
        "source": "Model-written",
        "kind": "process",
        "site": "Hall 2",
        "stage": "discussion",
        "record": {
            "workplace": "Örnek Metal",
            "address": "Sanayi Caddesi 1\nİzmir",
            "employer": "The employer",
            "registration_number": "2 2562 01",
            "activity_code": "25.62",
            "logo": {"sha256": evidence},
            "people": [
                {"name": "The employer", "role": "employer", "title": "Owner"},
                {"name": "Dr Su", "role": "physician", "certificate_number": "H-7"},
            ],
            "departments": "Pressing, yard",
            "hazard_class": "hazardous",
            "assessed_on": "2024-03-01",
            "valid_until": "2128-03-01",
        },
        "settings": {
            "rating_scale": "three_words",
            "comparison_scale": "saaty",
            "grey_bounds": "scale",
            "zeta": 0.4,
            "rpn2_share": 0.1,
            "rpn1_threshold": 0.55,
            "rpn3_threshold": 0.53,
            "factor_weights": {"O": 1, "S": 2.5, "D": 1},
            "member_weighting": "competence",
        },
        "scale": _scale(),
        "action_criteria": [
            {"key": "cost"},
            {"key": "noise", "name": "Noise", "question": "How loud?", "answers": [*"abcde"]},
        ],
        "competence_criteria": [{"key": "experience"}, {"key": "education"}],
        "experts": [
            {"name": "Expert", "competence_comparisons": [["experience", "education", "3"]]}
        ],
        "members": [
            {
                "id": "A",
                "name": AWKWARD,
                "title": "OHS specialist",
                "certificate_number": "C-0042",
                "weight": 2,
                "competence": {"experience": 5, "education": 4},
                "competence_answers": {"experience": 12},
                "factor_comparisons": [["S", "O", "3"], ["S", "D", "5"], ["O", "D", "2"]],
                "action_comparisons": [["cost", "noise", "4"]],
                "failure_mode_comparisons": [["P-1", "P-2", "7"]],
            },
            {"id": "B", "name": "Operator", "competence": {"experience": 2, "education": 3}},
        ],
        "participants": [
            {
                "id": "E",
                "name": "The employer",
                "role": "viewer",
                "title": "Owner",
                "certificate_number": "E-1",
                "approver": True,
            }
        ],
        "failure_modes": _failure_modes(hazard, evidence),
        "retired_number": 7,
        "report": {"chapters_left_out": ["sensitivity"], "departments_left_out": ["Store"]},
        "checklist_answers": [
            {"checklist": "metal_shop", "question": "press_guard", "answer": "no"}
            | {"failure_mode": "P-1"}
        ],
        "rounds": [{"number": 1} | times, {"number": 2, "scope": "chosen", "chosen": ["P-1"]}],
        "scenarios": [{"name": "Severity first", "factor_weights": {"O": 1, "S": 8, "D": 1}}],
        "files": {PDF_NAME: base64.b64encode(PDF).decode()},
        "images": {hazard: first, evidence: second},
    }


def fine_kinney_study():
    """The keys that a study on a rating scale cannot have."""
    study, better = factories.case("metal-shop"), {"A": {"O": 0.5, "F": 2, "S": 15}}
    study["settings"] |= {"on_boundary": "lower", "fatal_severity": 40, "classic_threshold": 0}
    study["model"] = {"name": AWKWARD, "bands": [{"key": "high", "name": "Esaslı", "days": 7}]}
    earlier = [{"revealed_at": "2024-03-29T09:00:00+00:00", "ratings": better}]
    study["failure_modes"][0]["actions"] = [
        {"text": "Guard it", "status": "done", "done_on": "2024-03-28", "ratings_after": better}
        | {"earlier_ratings_after": earlier, "revealed_at": "2024-04-05T09:00:00+00:00"}
    ]
    return study


def approved_study():
    frozen = {key: value for key, value in full_study().items() if key != "images"}
    result = json.loads(json.dumps(score_study(parse_study(full_study()))))
    revision = {"number": 1, "approved_at": "2024-03-05T10:00:00Z"}
    return full_study() | {"revisions": [revision | {"study": frozen, "result": result}]}


def full_project(user):
    """Approved, reopened after an accident, and approved again."""
    project, employer = import_study(user, full_study()), factories.make_user()
    project.members.filter(key="E").update(user=employer)
    approvals.approve(employer, project.pk)
    approvals.reopen(user, project.pk, reason="accident", note="A cut finger")
    approvals.approve(employer, project.pk)
    project.refresh_from_db()
    return project
