"""Taking in photos: checked by content, capped in pixels, upright, and without metadata."""

import hashlib
import struct
from contextlib import closing, suppress
from io import BytesIO

from django.utils.translation import gettext as _
from PIL import ExifTags
from PIL import Image as Pillow

from apps.core import limits
from apps.core.errors import Invalid, TooLarge
from apps.core.models import Image
from apps.core.turns import one_at_a_time

try:
    from pi_heif import register_heif_opener
except ImportError:  # pyproject.toml says where
    from pillow_heif import register_heif_opener  # type: ignore[no-redef, unused-ignore]

FORMATS = ("JPEG", "PNG", "WEBP", "AVIF", "HEIF", "GIF")
LONGEST_SIDE = 1600
THUMBNAIL_SIDE = 320
_STRIP_ROWS = 64
_UPRIGHT = {
    2: Pillow.Transpose.FLIP_LEFT_RIGHT,
    3: Pillow.Transpose.ROTATE_180,
    4: Pillow.Transpose.FLIP_TOP_BOTTOM,
    5: Pillow.Transpose.TRANSPOSE,
    6: Pillow.Transpose.ROTATE_270,
    7: Pillow.Transpose.TRANSVERSE,
    8: Pillow.Transpose.ROTATE_90,
}

register_heif_opener()


def prepare_image(data: bytes, *, place: str = "photo") -> Image:
    """An unsaved Image. This is slow, so call it before locking anything."""
    if len(data) > limits.PHOTO_BYTES:
        message = _("A photo can be at most %(size)d MB.")
        raise TooLarge(message % {"size": limits.PHOTO_BYTES // limits.MEGABYTE}, place=place)
    try:
        # A decoded photo can take 280 MB.
        with one_at_a_time(), closing(Pillow.open(BytesIO(data), formats=FORMATS)) as source:
            if source.width * source.height > limits.PHOTO_PIXELS:
                raise Pillow.DecompressionBombError
            # Our own photos come back in study files, and must not fade with each round trip.
            keep = _is_already_clean(source, data)
            source.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
            picture = _upright(_flatten(source), source)
    except Pillow.DecompressionBombError as error:
        message = _("A photo can have at most %(count)d megapixels.")
        raise TooLarge(message % {"count": limits.PHOTO_PIXELS // 10**6}, place=place) from error
    except (OSError, EOFError, ValueError, SyntaxError, RuntimeError) as error:
        message = _("This is not a JPEG, PNG, HEIC or WebP photo, or it is damaged.")
        raise Invalid(message, place=place) from error
    content = data if keep else _jpeg(picture)
    width, height = picture.size
    picture.thumbnail((THUMBNAIL_SIDE, THUMBNAIL_SIDE))
    return Image(hashlib.sha256(content).hexdigest(), content, _jpeg(picture), width, height)


def store_images(*images: Image) -> None:
    Image.objects.bulk_create(images, ignore_conflicts=True, batch_size=20)


def _is_already_clean(source: Pillow.Image, data: bytes) -> bool:
    return (
        source.format == "JPEG"
        and source.mode == "RGB"
        and max(source.size) <= LONGEST_SIDE
        and [segment for segment, _content in getattr(source, "applist", [])] == ["APP0"]
        and data.find(b"\xff\xd9", data.find(b"\xff\xda")) == len(data) - 2
    )


def _flatten(source: Pillow.Image) -> Pillow.Image:
    """Only the pixels go onto a new white sheet, so location and camera data stay behind."""
    source.load()
    (width, height), factor = source.size, max(max(source.size) // LONGEST_SIDE, 1)
    sheet = Pillow.new("RGB", (-(-width // factor), -(-height // factor)), "white")
    # In strips, since converting the whole would double the memory.
    for top in range(0, height, rows := _STRIP_ROWS * factor):
        strip = source.crop((0, top, width, min(top + rows, height)))
        if strip.mode.startswith("I"):  # 16-bit grey, which a conversion would clip to white
            strip = strip.convert("I").point(lambda value: value / 257).convert("L")
        strip = strip.convert("RGBA").reduce(factor)
        sheet.paste(strip, (0, top // factor), mask=strip)
    sheet.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    return sheet


def _upright(picture: Pillow.Image, source: Pillow.Image) -> Pillow.Image:
    """Only this tag is read: some cameras write others with the wrong type."""
    with suppress(KeyError, TypeError, ValueError, SyntaxError, struct.error):
        return picture.transpose(_UPRIGHT[source.getexif()[ExifTags.Base.Orientation]])
    return picture


def _jpeg(picture: Pillow.Image) -> bytes:
    output = BytesIO()
    picture.save(output, "JPEG", quality=82, optimize=True)
    return output.getvalue()
