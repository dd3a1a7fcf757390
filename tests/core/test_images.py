import struct
from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image, ImageChops, ImageOps

from apps.core import limits, models
from apps.core.errors import Invalid, TooLarge
from apps.core.images import prepare_image, store_images
from apps.core.jobs import enqueue
from apps.projects.models import FailureModePhoto
from tests.factories import make_user, photo_bytes
from tests.full_study import full_project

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


def stored(data):
    return Image.open(BytesIO(prepare_image(data).content))


def encoded(picture, kind, **options):
    output = BytesIO()
    picture.save(output, kind, **options)
    return output.getvalue()


@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_is_undone(orientation):
    picture, exif = Image.linear_gradient("L").rotate(30).resize((60, 40)), Image.Exif()
    exif[ORIENTATION] = orientation
    data = encoded(picture, "PNG", exif=exif)
    right = ImageOps.exif_transpose(Image.open(BytesIO(data)))
    assert ImageChops.difference(stored(data).convert("L"), right).getextrema()[1] < 60


def test_a_tag_of_the_wrong_type_does_no_harm():
    turned = struct.pack("<HHII", ORIENTATION, 3, 1, 6)
    resolution_as_text = struct.pack("<HHI4s", 0x011A, 2, 3, b"72")
    exif = b"Exif\0\0II*\0\x08\0\0\0\x02\0" + turned + resolution_as_text + bytes(4)
    assert stored(photo_bytes((64, 48), exif=exif)).size == (48, 64)


def test_16_bit_grey_stays_grey():
    data = encoded(Image.new("I;16", (8, 8), 32896), "PNG")
    assert stored(data).getpixel((4, 4)) == (128, 128, 128)


def test_a_large_photo_is_whole_after_its_strips():
    picture = Image.new("RGBA", (3301, 701), "black")
    picture.paste((0, 0, 0, 0), (0, 0, 1650, 701))
    result = stored(encoded(picture, "PNG", compress_level=1)).convert("L")
    assert result.size == (1600, 340)
    assert result.crop((0, 0, 780, 340)).getextrema() == (255, 255)
    assert result.crop((820, 0, 1600, 340)).getextrema() == (0, 0)


def test_a_64_megapixel_camera_is_within_the_limit():
    assert stored(encoded(Image.new("L", (9248, 6936)), "JPEG")).size == (1600, 1200)


def test_a_removed_photo_is_erased_unless_a_revision_holds_it(db, run_jobs):
    project = full_project(make_user())
    shown, loose = (prepare_image(photo_bytes(colour=colour)) for colour in ("red", "blue"))
    frozen = set(models.Image.objects.values_list("pk", flat=True))
    store_images(shown, loose)
    FailureModePhoto.objects.filter(failure_mode__project=project).update(image=shown)
    enqueue("forget_photos")
    run_jobs()
    assert set(models.Image.objects.values_list("pk", flat=True)) == {*frozen, shown.pk}


def test_an_iphones_format_is_read():
    picture = stored(Path(__file__).with_name("teal.heic").read_bytes())
    assert picture.size == (64, 48)
    assert picture.getpixel((9, 9)) == pytest.approx((0, 128, 128), abs=4)
