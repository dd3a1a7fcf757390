from django import forms
from django.conf import settings
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core import disk
from apps.core.web import form_page, paged
from apps.reminders.selectors import list_reminders
from apps.reminders.services import mark_read, refresh_reminders


class ReadForm(forms.Form):
    up_to = forms.IntegerField(widget=forms.HiddenInput)


@form_page
def inbox(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        if (form := ReadForm(request.POST)).is_valid():
            mark_read(request.user, form.cleaned_data["up_to"])
        return redirect("reminders:inbox")
    with disk.refreshing():
        refresh_reminders(request.user)
    reminders = list_reminders(request.user)
    newest_unread = reminders.filter(is_read=False).aggregate(id=Max("pk"))["id"]
    context = {
        "page": paged(request, reminders),
        "read_form": ReadForm(initial={"up_to": newest_unread}) if newest_unread else None,
        "mail_enabled": settings.MAIL_ENABLED,
    }
    return render(request, "reminders/inbox.html", context)
