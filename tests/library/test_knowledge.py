import re
from datetime import timedelta

import pytest
from django.urls import reverse

from apps.core.errors import Conflict, Invalid
from apps.library import knowledge
from apps.library.models import Attempt, Question
from tests.factories import make_user

PAGE = reverse("library:knowledge_test")


@pytest.fixture
def user(db):
    return make_user()


@pytest.fixture
def sitter(client_of, user):
    return client_of(user)


def choices(attempt, right):
    return [
        question["right"] if number < right else (question["right"] + 1) % len(question["answers"])
        for number, question in enumerate(attempt.paper)
    ]


def sit(client, user, right):
    client.post(PAGE, {"start": ""})
    attempt = knowledge.open_attempt(user)
    answers = {f"question_{n}": x for n, x in enumerate(choices(attempt, right), start=1)}
    return client.post(PAGE, answers | {"attempt": attempt.pk}, follow=True)


def test_the_starter_questions_are_sound(db):
    assert Question.objects.count() >= 10
    for question in Question.objects.all():
        question.full_clean()


def test_the_page_is_the_same_whichever_answers_are_right(sitter, user):
    attempt = knowledge.start(user)

    def pages():
        half_done = sitter.post(PAGE, {"attempt": attempt.pk, "question_1": 0})
        return [re.sub(r"[A-Za-z0-9]{64}", "", x.text) for x in (sitter.get(PAGE), half_done)]

    before = pages()
    for question in attempt.paper:
        question["right"] = (question["right"] + 1) % len(question["answers"])
    attempt.save()
    assert pages() == before
    assert "Choose an answer." in before[1]


def test_the_right_answer_has_no_fixed_place(user):
    places = set()
    for _ in range(10):
        attempt = knowledge.start(user)
        for asked in attempt.paper:
            right_answer = Question.objects.get(text=asked["text"]).right_answer
            assert asked["answers"][asked["right"]] == right_answer
            places.add(asked["right"])
        attempt.delete()
    assert places == {0, 1, 2, 3}


def test_under_50_asks_for_retraining_and_allows_another_try(sitter, user):
    page = sit(sitter, user, right=4).text
    assert "Not passed yet: 40 out of 100" in page
    assert "training" in page
    assert not any(question.right_answer in page for question in Question.objects.all())
    assert not knowledge.latest_result(user.pk).passed

    assert "You passed, with 50 out of 100" in sit(sitter, user, right=5).text
    assert knowledge.latest_result(user.pk).passed


def test_a_pass_stands_for_a_month(sitter, user):
    sit(sitter, user, right=6)
    assert sitter.post(PAGE, {"start": ""}).status_code == 409
    passed = Attempt.objects.get()
    Attempt.objects.update(finished_at=passed.finished_at - timedelta(days=30))
    sit(sitter, user, right=10)
    assert knowledge.latest_result(user.pk).score == 100


def test_a_paper_is_drawn_once_and_marked_once(user):
    attempt = knowledge.start(user)
    assert knowledge.start(user) == attempt
    Question.objects.all().delete()
    for wrong in ([], [9] * 10, [None] * 10):
        with pytest.raises(Invalid):
            knowledge.finish(user, attempt.pk, wrong)
    with pytest.raises(Conflict):
        knowledge.finish(make_user(), attempt.pk, choices(attempt, 10))
    assert knowledge.finish(user, attempt.pk, choices(attempt, 3)).score == 30
    with pytest.raises(Conflict):
        knowledge.finish(user, attempt.pk, choices(attempt, 10))


def test_answers_to_an_earlier_paper_are_not_marked(sitter, user):
    attempt = knowledge.start(user)
    sitter.post(PAGE, {f"question_{n}": 0 for n in range(1, 11)} | {"attempt": attempt.pk + 1})
    assert knowledge.latest_result(user.pk) is None


def test_an_empty_bank_says_what_to_do(sitter):
    Question.objects.update(in_use=False)
    assert "An OHS specialist can add them" in sitter.get(PAGE).text
    assert sitter.post(PAGE, {"start": ""}).status_code == 409


def test_the_way_back_stays_on_this_site(sitter):
    assert sitter.get(PAGE, {"next": "/projects/1/"}).context["next"] == "/projects/1/"
    assert sitter.get(PAGE, {"next": "//example.com"}).context["next"] == "/"
