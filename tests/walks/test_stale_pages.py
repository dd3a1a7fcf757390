"""A new page or form fails here until it guards against an older page, or says why it need not."""

from django import forms

from apps.core.clashes import ClashForm
from tests.walks.calls import views
from tests.walks.table import CALLS

REPEATABLE = {
    "checks a password, which must hold no lock": [
        *("accounts:login", "accounts:setup", "accounts:password_change"),
        *("accounts:password_reset", "accounts:password_reset_confirm"),
        *("accounts:sso_link", "accounts:set_up_second_factor"),
    ],
    "takes a code, which works once": ["accounts:code"],
    "comes to the same when repeated": [
        *("accounts:language", "accounts:logout", "projects:join", "reminders:inbox"),
        "projects:join_room",
        "workplaces:change_logo",
    ],
    "names its attempt, or what its preview showed": [
        *("library:knowledge_test", "worksheets:preview"),
        *("worksheets:upload", "worksheets:upload_into"),
    ],
    "is sent by the worksheet's script, with a key or with what it expects": [
        *("projects:add_rows", "projects:save_rows", "projects:move_row", "projects:delete_row"),
        *("projects:restore_row", "projects:add_to_catalogue", "projects:add_photo"),
        *("projects:caption_photo", "projects:remove_photo"),
        *("projects:save_cells", "projects:duplicate_row"),
    ],
    "is a card, which has a key": ["site_walk:save"],
    "is a report, which has a key": ["incidents:tell", "incidents:record"],
    "is an answer, which names its round": ["rating:save"],
}

WITHOUT_CLASHES = {
    "makes something new": [
        *("FirstAdministratorForm", "TokenForm", "CommentForm", "CopyForm", "NewProjectForm"),
        *("CardsForm", "ExpertForm", "NewMemberForm", "OrderForm", "UploadForm"),
        *("SaveTemplateForm", "StartProjectForm"),
        "IncidentForm",
        *("MethodOptions", "SimulationOptions", "WeightedOptions"),
    ],
    "is only a part of other forms": ["HybridSettings", "ModelSettings", "ProjectForm"],
    "shows no stored value, and its view checks a basis": [
        *("DropForm", "ApprovalForm", "ReopenForm", "PairForm", "AccountForm"),
        *("LogoForm", "SettleForm", "SwitchForm"),
    ],
    "reviews an incident, and its view checks a basis": ["IncidentLinkForm", "DismissalForm"],
    "stores nothing that anyone else can change": [
        *("OwnerForm", "CodeForm", "NewAppForm"),
        *("LanguageForm", "PasswordResetForm", "CompareForm", "PaperForm", "ReadForm"),
        "PeriodForm",
        "ChoicesForm",
    ],
}


def listed(reasons):
    return {name for names in reasons.values() for name in names}


def test_every_form_acts_once_and_under_a_lock():
    unguarded = {
        call.route
        for call in CALLS
        if call.method == "POST"
        and not (call.is_api or call.is_admin)
        and not hasattr(views()[call.route], "acts_once")
    }
    assert unguarded == listed(REPEATABLE)


def kinds_of(form):
    for kind in form.__subclasses__():
        yield from (kind, *kinds_of(kind))


def test_every_form_that_edits_shows_clashes():
    views()  # imports them all
    ours = [kind for kind in kinds_of(forms.BaseForm) if kind.__module__.startswith("apps.")]
    plain = {kind.__name__ for kind in ours if not issubclass(kind, ClashForm)}
    assert plain == listed(WITHOUT_CLASHES)
