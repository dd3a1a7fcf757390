import re
from urllib.parse import urljoin

from django.conf import settings
from django.templatetags.static import static

from fmea_site.static_files import static_version
from tests.factories import ROOT


def test_any_change_to_a_file_gives_another_version(tmp_path):
    script = tmp_path / "rating" / "cards.js"
    script.parent.mkdir()
    versions = []
    for text in ("one", "two", "one"):
        script.write_text(text)
        versions.append(static_version(tmp_path))
    script.rename(tmp_path / "cards.js")
    assert versions[0] == versions[2] not in (versions[1], static_version(tmp_path))


def test_every_module_imports_its_own_version_of_the_others(client):
    imported = {
        urljoin(static(path.relative_to(ROOT / "static").as_posix()), target)
        for path in (ROOT / "static").rglob("*.js")
        for target in re.findall(r'(?:from |import[ (])"([^"]+\.js)"', path.read_text("utf-8"))
    }
    assert static("js/http.js") in imported
    for url in imported:
        assert url.startswith(f"/static/{static_version(ROOT / 'static')}/")
        assert "immutable" in client.head(url)["Cache-Control"]


def test_only_a_file_of_this_version_is_cached_for_long(client, db):
    assert client.head("/static/js/app.js")["Cache-Control"] == "max-age=60, public"
    for url in ("/static/0123456789ab/js/app.js", f"{settings.STATIC_URL}js/none.js"):
        response = client.head(url)
        assert response.status_code == 404
        assert "immutable" not in response.get("Cache-Control", "")


def test_no_page_or_script_names_a_file_without_its_version():
    files = [*(ROOT / "templates").rglob("*.*"), *(ROOT / "static").rglob("*.*")]
    assert [path for path in files if re.search(rb"""["'(]/static/""", path.read_bytes())] == []
