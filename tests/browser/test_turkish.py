from playwright.sync_api import expect


def test_a_typed_decimal_comma_is_not_dropped(page_of, mill):
    """Chromium's own menus are in English here, as on many computers in Turkey."""
    page = page_of(mill.facilitator, locale="tr-TR")
    page.goto(f"/projects/{mill.pk}/results/")
    field = page.get_by_role("spinbutton", name="İş sırası (RÖS3)")

    field.clear()
    field.press_sequentially("0,55")
    page.get_by_role("button", name="Eşikleri kaydet").click()

    expect(page.get_by_text("Eşikler kaydedildi.")).to_be_visible()
    mill.project.refresh_from_db()
    assert mill.project.rpn3_threshold == 0.55
