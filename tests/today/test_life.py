"""A project's whole life in any order, against a plain diary of what each person was told."""

from dataclasses import dataclass
from itertools import count
from typing import ClassVar

import pytest
from django.test import Client
from django.urls import reverse
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from apps.actions import services as actions
from apps.actions.plan import get_plan
from apps.approvals import services as approvals
from apps.backoffice.attention import concerns_in
from apps.core.errors import Conflict
from apps.exchange.scoring import score_study
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.exchange.studyfile.parser import parse_study
from apps.exchange.writing import to_bytes
from apps.projects.models import Project
from apps.projects.services.members import end_access
from apps.rating import services as rating
from apps.reports.content.form import fmea_form
from apps.reports.content.tables import in_words
from apps.reports.orders import Order, _subject
from apps.results.selectors import get_result
from apps.results.wording import PRIORITY_LABELS
from tests import factories
from tests.actions.tools import in_days
from tests.api.tools import Caller
from tests.walks.depth import IS_FULL

REFS, WEIGHTS = ("1", "2"), {"A": 0.5, "B": 0.3, "C": 0.2}
level = st.sampled_from([2, 4, 6, 9])
levels = st.tuples(level, level, level)
refs = st.sampled_from(REFS)
ballots = st.dictionaries(st.sampled_from(list(WEIGHTS)), levels, min_size=1)
choices = st.integers(0, 9)
SEEDED = settings(
    max_examples=150 if IS_FULL else 8,
    stateful_step_count=16,
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


def team_values(votes):
    total = sum(WEIGHTS[key] for key in votes)
    return [sum(WEIGHTS[k] * vote[n] for k, vote in votes.items()) / total for n in range(3)]


def is_grave(votes):
    return any(vote[1] >= 9 for vote in votes.values())


def has_outgrown(accepted, in_its_place, today):
    """The ratings that were accepted have gone with their action, and graver ones stand."""

    def measures(votes):
        means = (sum(column) / len(votes) for column in zip(*votes.values(), strict=True))
        return [*team_values(votes), *means]

    sides = zip(*map(measures, (accepted, in_its_place, today)), strict=True)
    is_higher = any(min(then, now) > given + 1e-9 for given, then, now in sides)
    return is_higher or is_grave(today) > is_grave(accepted)


def score_of(votes):
    """RPN1 with equal factor weights and bounds from the scale, which no other row moves."""
    own = {key: sum(4.5 / (each - 1 + 4.5) for each in vote) / 3 for key, vote in votes.items()}
    return sum(WEIGHTS[key] * own[key] for key in own) / sum(WEIGHTS[key] for key in own)


@dataclass
class Entry:
    """A judgement, or with `accepted` an acceptance."""

    votes: dict | None = None
    action: str | None = None
    accepted: str | None = None
    given_for: dict | None = None


@dataclass
class Work:
    ref: str
    done: bool = False
    pending: dict | None = None
    """Answers to a re-rating that is open."""


class Life(RuleBasedStateMachine):
    seen: ClassVar[set] = set()

    @initialize(first=st.tuples(levels, levels))
    def begin(self, first):
        self.facilitator = factories.make_user()
        self.users = {key: factories.make_user() for key in WEIGHTS}
        self.votes = {
            ref: dict.fromkeys(WEIGHTS, vote) for ref, vote in zip(REFS, first, strict=True)
        }
        self.diary = {ref: [Entry(dict(votes))] for ref, votes in self.votes.items()}
        self.work, self.round, self.frozen, self.numbers = {}, None, {}, count(1)
        self.notes, self.secrets = set(), {}
        study = {
            "format": "fmea-study",
            "version": 1,
            "name": "Life",
            "settings": {"grey_bounds": "scale"},
            "members": [{"id": key, "name": key, "weight": w} for key, w in WEIGHTS.items()],
            "failure_modes": [
                {
                    "ref": ref,
                    "name": f"Hazard {ref}",
                    "ratings": {key: dict(zip("OSD", v, strict=True)) for key, v in votes.items()},
                }
                for ref, votes in self.votes.items()
            ],
        }
        self.move_into(import_study(self.facilitator, study))

    def move_into(self, project):
        self.pk = project.pk
        for key, user in self.users.items():
            project.members.filter(key=key).update(user=user)
        project.members.filter(user=self.facilitator).update(approver=True)
        self.ids = dict(project.failure_modes.values_list("ref", "pk"))
        self.api, self.browser = Caller(self.facilitator, project_id=self.pk), Client()
        self.browser.force_login(self.facilitator, "django.contrib.auth.backends.ModelBackend")

    @property
    def project(self):
        return Project.objects.get(pk=self.pk)

    def action_id(self, text):
        return self.project.failure_modes.filter(actions__text=text).values("actions")[0]["actions"]

    def pick(self, choice, wanted):
        texts = [text for text, work in self.work.items() if wanted(work)]
        return texts[choice % len(texts)]

    def answer(self, vote, hidden_by):
        note = f"reason-{next(self.numbers)}-given"
        self.secrets.setdefault(hidden_by, []).append(note)
        return dict(zip("OSD", vote, strict=True)) | {"note": note}

    def unveil(self, hidden_by):
        self.notes.update(self.secrets.pop(hidden_by, ()))

    # Rounds

    @precondition(lambda self: self.round is None)
    @rule(ref=refs, given=ballots, at_once=st.booleans())
    def open_a_round(self, ref, given, at_once):
        if self.project.is_closed:
            approvals.reopen(self.facilitator, self.pk, reason="accident")
            self.seen.add("reopened")
        rating.open_round(self.facilitator, self.pk, "chosen", [self.ids[ref]])
        self.round = ref, {key: vote for key, vote in given.items() if key in self.users}
        for key, vote in self.round[1].items():
            answers = {self.ids[ref]: self.answer(vote, "round")}
            rating.save_ratings(self.users[key], self.pk, answers)
        if at_once:
            self.reveal_the_round()

    @precondition(lambda self: self.round is not None)
    @rule()
    def reveal_the_round(self):
        rating.reveal(self.facilitator, self.pk)
        (ref, given), self.round = self.round, None
        self.votes[ref] |= given
        if given:
            self.diary[ref].append(Entry(dict(self.votes[ref])))
        self.unveil("round")

    # Actions

    @precondition(lambda self: len(self.work) < 4)
    @rule(ref=refs, given=ballots)
    def add_finish_and_rate(self, ref, given):
        text = f"Action {next(self.numbers)}"
        actions.add_action(self.facilitator, self.pk, self.ids[ref], text=text, status="done")
        self.work[text] = Work(ref, done=True, pending={})
        self.rate_after(text, given)

    @precondition(lambda self: any(work.pending is not None for work in self.work.values()))
    @rule(choice=choices, given=ballots, reveal=st.booleans())
    def go_on_rating(self, choice, given, reveal):
        text = self.pick(choice, lambda work: work.pending is not None)
        self.rate_after(text, given)
        if reveal and self.work[text].pending:
            actions.reveal_rerating(self.facilitator, self.pk, self.action_id(text))
            self.revealed(text)

    def rate_after(self, text, given):
        work = self.work[text]
        for key, vote in given.items():
            if key in self.users and work.pending is not None and key not in work.pending:
                answer = self.answer(vote, text)
                rating.save_after_rating(self.users[key], self.pk, self.action_id(text), answer)
                work.pending[key] = vote
                if work.pending.keys() >= self.users.keys():
                    self.revealed(text)

    def revealed(self, text):
        work, diary = self.work[text], self.diary[self.work[text].ref]
        latest = next(entry for entry in reversed(diary) if entry.votes)
        carried = latest.votes if latest.action == text else {}
        diary.append(Entry(carried | work.pending, text))
        work.pending = None
        self.unveil(text)
        self.seen.add("rated again")

    @precondition(lambda self: any(w.done and w.pending is None for w in self.work.values()))
    @rule(choice=choices, take_back=st.booleans())
    def ask_anew_or_take_back(self, choice, take_back):
        text = self.pick(choice, lambda work: work.done and work.pending is None)
        work = self.work[text]
        if take_back:
            actions.update_action(self.facilitator, self.pk, self.action_id(text), status="open")
            self.diary[work.ref] = [each for each in self.diary[work.ref] if each.action != text]
            work.done = False
        else:
            actions.open_rerating(self.facilitator, self.pk, self.action_id(text))
            work.pending = {}

    @precondition(lambda self: any(not work.done for work in self.work.values()))
    @rule(choice=choices)
    def finish_again(self, choice):
        text = self.pick(choice, lambda work: not work.done)
        actions.update_action(self.facilitator, self.pk, self.action_id(text), status="done")
        self.work[text].done, self.work[text].pending = True, {}

    # Decisions, people and files

    @rule(ref=refs)
    def accept(self, ref):
        reason = f"Accepted {next(self.numbers)}"
        until = in_days(30)
        actions.accept_risk(self.facilitator, self.pk, self.ids[ref], reason=reason, until=until)
        self.diary[ref].append(Entry(accepted=reason, given_for=self.standing(ref)))

    @precondition(lambda self: self.round is None)
    @rule()
    def approve(self):
        try:
            revision = approvals.approve(self.facilitator, self.pk)
        except Conflict as refusal:
            is_about_a_flag = refusal.code == "flagged"
        else:
            self.frozen.setdefault(revision.number, self.expected())
            self.seen.add("approved")
            return
        assert is_about_a_flag

    @precondition(lambda self: len(self.users) > 1)
    @rule()
    def someone_leaves(self):
        key, user = self.users.popitem()
        end_access(self.facilitator, self.pk, self.project.members.get(key=key, user=user).pk)
        for text, work in self.work.items():
            if work.pending and work.pending.keys() >= self.users.keys():
                self.revealed(text)

    @precondition(lambda self: self.round is None and len(self.users) == len(WEIGHTS))
    @precondition(lambda self: all(work.pending is None for work in self.work.values()))
    @rule()
    def go_on_from_an_export(self):
        """A file carries neither accounts nor unrevealed ratings, hence the conditions."""
        file = to_bytes(export_study(self.facilitator, self.pk))
        self.move_into(import_study(self.facilitator, file))
        self.project.members.filter(user=None, rates=False).update(approver=False)
        self.seen.add("imported")

    # What must hold

    def standing(self, ref):
        return next(entry.votes for entry in reversed(self.diary[ref]) if entry.votes)

    def expected(self):
        scores = {ref: score_of(self.standing(ref)) for ref in REFS}
        return {ref: "act_now" if score <= 0.6 else "planned" for ref, score in scores.items()}

    def in_force(self, ref):
        holding, votes = {}, None
        for entry in self.diary[ref]:
            if entry.accepted:
                if not has_outgrown(entry.given_for, votes, self.standing(ref)):
                    holding[entry.accepted] = votes
                continue
            votes = entry.votes
            for reason, then in list(holding.items()):
                pairs = zip(team_values(votes), team_values(then), strict=True)
                if any(a > b + 1e-9 for a, b in pairs) or is_grave(votes) > is_grave(then):
                    del holding[reason]
                    self.seen.add("lapsed")
        return holding

    def page(self, name, *args):
        return self.browser.get(reverse(name, args=[self.pk, *args]))

    def printed(self, revision):
        table = fmea_form(_subject(self.project, Order("xlsx", revision)), stacked=False)
        names = [column.title for column in table.columns]
        labels = {str(label): key for key, label in PRIORITY_LABELS.items()}
        at_ref, at_priority = names.index("No."), names.index("Priority today")
        return {
            row.cells[at_ref]: labels[in_words(row.cells[at_priority][0])] for row in table.rows
        }

    @invariant()
    def acceptances_hold_until_it_is_rated_worse(self):
        for hazard in get_plan(self.facilitator, self.pk).hazards:
            holding = self.in_force(hazard.failure_mode.ref)
            assert hazard.acceptance.reason in holding if holding else not hazard.acceptance

    @precondition(lambda self: self.round is None)
    @invariant()
    def everything_agrees_on_every_standing(self):
        expected = self.expected()
        rows = self.api.list_action_plan()["results"]
        scores = {row["result"]["ref"]: row["today"]["score"] for row in rows}
        assert scores == pytest.approx({ref: score_of(self.standing(ref)) for ref in REFS})
        study = parse_study(to_bytes(export_study(self.facilitator, self.pk)))
        for shown in (
            [row["result"] for row in rows],
            get_result(self.facilitator, self.pk)["failure_modes"],
            score_study(study)["failure_modes"],
            self.page("results:ranking").context["page"],
            [each.result for each in self.page("actions:action_plan").context["page"]],
            [each.result for each in self.page("workspace:project").context["checklist"].top],
        ):
            assert {row["ref"]: row["today"]["priority"] for row in shown} == expected
        (concerns,) = concerns_in(Project.objects.filter(pk=self.pk))
        urgent = {each.failure_mode.ref for each in concerns.hazards if each.is_urgent}
        assert urgent == {ref for ref in REFS if expected[ref] == "act_now"}
        assert self.printed(None) == expected
        for number, frozen in self.frozen.items():
            assert self.printed(number) == frozen

    @precondition(lambda self: self.round is None)
    @invariant()
    def nothing_acknowledged_is_gone_and_nothing_blind_is_exported(self):
        file = to_bytes(export_study(self.facilitator, self.pk) | {"revisions": []}).decode()
        texts = {*self.notes, *self.work, *(e.accepted for d in self.diary.values() for e in d)}
        assert [text for text in texts - {None} if f'"{text}"' not in file] == []
        assert [note for notes in self.secrets.values() for note in notes if note in file] == []

    @precondition(lambda self: any(self.secrets.values()))
    @invariant()
    def nothing_blind_can_be_read(self):
        replies = [self.page("approvals:history"), self.api.send("list_history")]
        for pk in self.ids.values():
            replies.append(self.page("discussion:failure_mode", pk))
        replies += [self.page("actions:action", self.action_id(text)) for text in self.work]
        read = " ".join(reply.text for reply in replies)
        assert [note for notes in self.secrets.values() for note in notes if note in read] == []
        if self.round:
            assert self.api.send("get_results").status_code == 409
            assert {row["today"] for row in self.api.list_action_plan()["results"]} == {None}


@pytest.mark.once
def test_a_projects_whole_life(db):
    Life.seen.clear()
    run_state_machine_as_test(Life, settings=SEEDED)
    assert Life.seen == {"rated again", "lapsed", "approved", "reopened", "imported"}
