from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image

from apps.core import limits
from tests.factories import photo_bytes


@pytest.fixture
def upload(team, facilitator, url):
    def upload(data):
        address = url("add_photo", team.failure_modes[0].pk)
        return facilitator.post(address, {"photo": SimpleUploadedFile("photo.jpg", data)})

    return upload


def test_the_team_sees_a_phone_s_photo_small_upright_and_without_its_place(
    team, upload, client, client_of
):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitude: (41.0, 1.0, 0.0)}
    photo = upload(photo_bytes((2000, 1000), exif=exif)).json()
    for address, size in [(photo["url"], (800, 1600)), (photo["thumbnail"], (160, 320))]:
        response = client_of(team.viewer).get(address)
        served = Image.open(BytesIO(response.content))
        assert (served.size, dict(served.getexif())) == (size, {})
        assert "private" in response["Cache-Control"]
        cached = {"If-None-Match": response["ETag"]}
        assert client_of(team.viewer).get(address, headers=cached).status_code == 304
        assert client_of(team.outsider).get(address, headers=cached).status_code == 404
        assert client.get(address).status_code == 302


def test_a_repeat_a_non_photo_or_one_too_many_adds_nothing(team, upload, monkeypatch):
    monkeypatch.setattr(limits, "PHOTOS_PER_SUBJECT", 1)
    assert upload(photo_bytes()).json() == upload(photo_bytes()).json()
    assert upload(b"<svg/>").status_code == 400
    assert upload(photo_bytes(colour="blue")).status_code == 400
    assert team.failure_modes[0].photos.count() == 1


def test_a_removed_photo_is_no_longer_served(upload, facilitator, url, history):
    photo = upload(photo_bytes()).json()
    captioned = facilitator.post(url("caption_photo", photo["id"]), {"caption": " Guard off "})
    assert captioned.json()["caption"] == "Guard off"
    facilitator.post(url("remove_photo", photo["id"]))
    assert facilitator.get(photo["url"]).status_code == 404
    assert [change[0] for change in history("failuremodephoto")] == ["create", "update", "delete"]
