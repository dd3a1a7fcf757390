import re
from functools import cache
from io import BytesIO

import pytest
from pypdf import PdfReader

from apps.core.errors import Conflict
from apps.exchange.studyfile.parser import parse_study
from apps.reports.pdf.rating_forms import write_rating_forms
from apps.reports.pdf.report import write_pdf
from apps.reports.pdf.text import width_of, wrap
from apps.reports.subject import subject_of_file
from tests.factories import case
from tests.full_study import AWKWARD, full_study
from tests.reports.reading import pages_of, text_of


def pdf(study, photos=False):
    return write_pdf(subject_of_file(parse_study(study), None, photos=photos))


def forms(study):
    study = parse_study(study)
    return write_rating_forms(study, study.members)


@cache
def yarn_mill_pages():
    return pages_of(pdf(case("yarn-mill")))


def form_pages(pages):
    return [page for page in pages[1:] if "FMEA form" in page]


def test_every_page_is_numbered_marked_draft_and_has_a_box_for_initials():
    pages = yarn_mill_pages()
    for number, page in enumerate(pages, start=1):
        assert f"Page {number} of {len(pages)}" in page
        assert "Draft" in page
        assert "Initials" in page


def test_the_contents_point_to_each_chapter():
    pages = yarn_mill_pages()
    for title in (
        "Summary",
        "Team and weights",
        "Method",
        "FMEA form",
        "Action plan",
        "Signatures",
    ):
        first = int(re.search(rf"{title} (\d+)", pages[0])[1])
        assert title in pages[first - 1]
    assert "Signature" in pages[-1]


def test_the_form_holds_each_failure_mode_in_order_under_a_repeated_header():
    pages = form_pages(yarn_mill_pages())
    assert len(pages) > 1
    assert all("Rank No. Item Failure mode Effect" in page for page in pages)
    text = " ".join(pages)
    assert all(mode["name"] in text for mode in case("yarn-mill")["failure_modes"])
    tank = "3 46 Fuel tank Plastic tank with no earthing DM1 DM2 DM3 6 7 7 6 8 7 7 7 7"
    assert f"{tank} 0.4802 0.5552 0.4839 Act now" in text


def test_the_summary_and_the_weights_have_the_recomputed_figures():
    text = " ".join(yarn_mill_pages())
    assert "50Failuremodes21Actnow29Planned0Unrated1Flagged19Disputed" in text.replace(" ", "")
    assert "Maintenance worker 0.4269 5 4 3 1 4" in text
    assert "is 0.696" in text


def test_turkish_letters_and_markup_print_as_typed_in_the_shipped_font():
    content = pdf(full_study())
    text = text_of(content)
    assert all(typed in text for typed in (AWKWARD, "Pres atölyesi <b>İĞŞ</b>", "Örnek Metal"))
    fonts = PdfReader(BytesIO(content)).pages[0]["/Resources"]["/Font"].values()
    assert all("DejaVuSans" in font.get_object()["/BaseFont"] for font in fonts)


def test_the_follow_up_is_printed():
    text = text_of(pdf(full_study()))
    for expected in (
        "Temporary precaution: Two-hand control only",
        "Why it was dropped: Too costly",
        "Contractor 1 May 2024 Open, overdue",
        "The floor is relaid in spring 2 Mar 2024 1 Jun 2124 In force",
        "P-3 Nobody has rated this Unrated",
        "A B low low mid low low low",
    ):
        assert expected in text


def test_ratings_after_an_unfinished_action_are_only_a_forecast():
    study = full_study()
    text = text_of(pdf(study))
    assert "Before and after the actions" in text
    assert "“Act now” before actions: 1. Still “act now”: 0." in text
    study["failure_modes"][0]["actions"][0]["status"] = "in_progress"
    text = text_of(pdf(study))
    assert "Before and after the actions" not in text
    assert "Still “act now” after the actions" not in text
    assert "Planned Forecast" in text


def test_a_text_longer_than_a_page_loses_no_word_and_keeps_its_number():
    study = full_study()
    words = [f"w{number:03}" for number in range(999)]
    study["failure_modes"][0]["effect"] = " ".join(words)
    pages = form_pages(pages_of(pdf(study)))
    assert len(pages) > 1
    assert re.findall(r"w\d{3}", " ".join(pages)) == words
    assert all("P-1" in page for page in pages if re.search(r"w\d{3}", page))


@pytest.mark.parametrize("text", ["W" * 90, "a bb ccc " * 20, "one\n\ntwo\tthree\x07", "İ" * 40])
def test_wrapping_keeps_every_letter_within_the_width(text):
    lines = wrap(text, 50, 7)
    assert max(width_of(line, 7) for line in lines) <= 50.001
    assert "".join("".join(lines).split()) == "".join(text.replace("\x07", "").split())


def test_a_study_at_every_limit_of_length_is_laid_out():
    name, text = "W" * 200, "\n".join(["wide"] * 70)
    criteria = [{"key": f"c{number}", "name": name, "question": text} for number in range(10)]
    members = [{"id": f"{number:050}", "name": name} for number in range(60)]
    ratings = {member["id"]: {"O": 10, "S": 10, "D": 10} for member in members}
    action = {"text": text, "owner_name": name, "ratings_after": ratings}
    study = case("radiator") | {
        "name": name,
        "record": {"address": text},
        "action_criteria": criteria,
        "members": members,
        "failure_modes": [{"ref": "R" * 50, "name": text, "ratings": ratings, "actions": [action]}],
    }
    printed = " ".join(form_pages(pages_of(pdf(study))))
    assert (printed.count("#60"), printed.count("wide")) == (2, 140)
    study["members"], study["failure_modes"] = members[:1], [{"ref": "1", "name": text}]
    study["failure_modes"][0]["actions"] = [{"text": "Act"}]
    assert "Corrective actions" in text_of(forms(study))


@pytest.mark.parametrize("name", ["shoe-soles", "assembly-line", "radiator"])
def test_the_other_cases_have_their_comparison(name):
    assert "Agreement between methods" in text_of(pdf(case(name)))


@pytest.mark.parametrize("modes", [[], [{"ref": "1", "name": "Fire"}]])
def test_a_study_with_nothing_rated_does_not_look_safe(modes):
    text = text_of(pdf(case("radiator") | {"members": [], "failure_modes": modes}))
    assert "Nothing is rated yet, which does not mean safe." in text


def test_photos_are_there_only_if_asked_for():
    def images(photos):
        pages = PdfReader(BytesIO(pdf(full_study(), photos))).pages
        return sum(len(page.images) for page in pages[1:])  # the cover has the logo

    assert (images(False), images(True)) == (0, 4)  # each in its row, and in the chapter


def test_an_anonymous_report_reads_the_same_whoever_gave_which_rating():
    study = case("yarn-mill") | {"anonymous": True, "experts": []}
    study["failure_modes"] = study["failure_modes"][:8]
    study["members"] = [{"id": m["id"], "name": m["name"]} for m in study["members"]]
    before = form_pages(pages_of(pdf(study)))
    for mode in study["failure_modes"]:
        given = mode["ratings"]
        given["DM1"], given["DM3"] = given["DM3"], given["DM1"]
    assert form_pages(pages_of(pdf(study))) == before
    assert "DM1" not in " ".join(before)


def test_an_anonymous_report_ties_no_weight_to_a_name():
    text = text_of(pdf(case("yarn-mill") | {"anonymous": True}))
    assert "Anonymous 0.4269 Anonymous 0.3288 Anonymous 0.2443" in text
    assert "Consistency ratio" not in text


def test_each_member_gets_a_blank_form_with_its_own_page_numbers():
    pages = pages_of(forms(full_study()))
    own = [page for page in pages if "Rating form for Operator" in page]
    assert len(own) == len(pages) / 2
    assert f"Page 1 of {len(own)}" in own[0]
    text = " ".join(own)
    assert "high High 9 O is high S is high D is high" in text
    assert "Existing controls: A warning sign Source of harm: The 60 t press" in text
    assert "Train the night shift" in text
    assert "Buy a new press" not in text


def test_the_form_of_a_further_round_asks_only_for_what_was_chosen():
    text = text_of(forms(full_study() | {"stage": "rating"}))
    assert "round 2" in text
    assert "Hand reaches the die" in text
    assert "Nobody has rated this" not in text
    assert "Corrective actions" not in text


def test_there_is_no_form_with_nothing_to_rate():
    with pytest.raises(Conflict, match="nothing to rate"):
        forms(case("radiator") | {"failure_modes": []})
