from typing import cast

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from apps.accounts.models import User
from apps.core.web import form_page, refusals_on
from apps.library import knowledge
from apps.library.forms import PaperForm
from apps.library.models import Attempt
from apps.library.models.knowledge import PASS_MARK


@form_page
def knowledge_test(request: HttpRequest) -> HttpResponse:
    """The paper while one is open, else the last result. `?next=` says where to go afterwards."""
    user = cast(User, request.user)
    if "start" in request.POST:
        knowledge.start(user)
    elif attempt := knowledge.open_attempt(user):
        return _paper(request, attempt)
    if request.method == "POST":
        return redirect(request.get_full_path())
    next_url = request.GET.get("next", "")
    context = {
        "result": knowledge.latest_result(user.pk),
        "retake_from": knowledge.retake_from(user),
        "question_count": knowledge.question_count(),
        "pass_mark": PASS_MARK,
        "next": next_url if url_has_allowed_host_and_scheme(next_url, None) else "/",
    }
    return render(request, "library/knowledge_test.html", context)


def _paper(request: HttpRequest, attempt: Attempt) -> HttpResponse:
    # Answers from a tab left open on an earlier paper do not belong to these questions.
    answers = request.POST if request.POST.get("attempt") == str(attempt.pk) else None
    form = PaperForm(knowledge.questions_of(attempt), answers)
    if form.is_valid():
        with refusals_on(form):
            knowledge.finish(attempt.user, attempt.pk, list(form.cleaned_data.values()))
            return redirect(request.get_full_path())
    return render(request, "library/paper.html", {"form": form, "attempt_id": str(attempt.pk)})
