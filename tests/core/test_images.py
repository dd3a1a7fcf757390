from io import BytesIO

import pytest
from PIL import Image

from apps.core import limits
from apps.core.errors import Invalid, TooLarge
from apps.core.images import prepare_image
from tests.factories import photo_bytes

ORIENTATION, GPS = 0x0112, 0x8825


def test_a_phone_photo_is_resized_turned_upright_and_stripped():
    exif = Image.Exif()
    exif[ORIENTATION] = 6
    exif[GPS] = {1: "N", 2: (41.0, 0.0, 0.0)}
    image = prepare_image(photo_bytes((4000, 3000), exif=exif, comment="gate 4"))
    stored = Image.open(BytesIO(image.content))
    assert stored.size == (image.width, image.height) == (1200, 1600)
    assert dict(stored.getexif()) == {}
    assert b"gate 4" not in image.content
    assert Image.open(BytesIO(image.thumbnail)).size == (240, 320)


def test_a_stored_photo_comes_back_unchanged():
    image = prepare_image(photo_bytes(kind="PNG"))
    assert prepare_image(image.content).sha256 == image.sha256


def test_data_behind_the_picture_is_dropped():
    clean = prepare_image(photo_bytes()).content
    assert b"hidden" not in prepare_image(clean + b"hidden\xff\xd9").content


@pytest.mark.parametrize(
    "data", [b"", b"<svg onload=alert(1)>", photo_bytes()[:200], photo_bytes(kind="TIFF")]
)
def test_anything_else_is_refused_by_its_content(data):
    with pytest.raises(Invalid, match="photo: This is not a JPEG"):
        prepare_image(data)


def test_too_many_pixels_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "PHOTO_PIXELS", 1_000_000)
    with pytest.raises(TooLarge, match="at most 1 megapixels"):
        prepare_image(photo_bytes((1001, 1000), kind="PNG"))
