"""Taking in photos: checked by content, capped in pixels, upright, and without metadata."""

import hashlib
from io import BytesIO

from django.utils.translation import gettext as _
from PIL import Image as Pillow
from PIL import ImageOps

from apps.core import limits
from apps.core.errors import Invalid, TooLarge
from apps.core.models import Image

FORMATS = ("JPEG", "PNG", "WEBP", "AVIF", "GIF")
LONGEST_SIDE = 1600
THUMBNAIL_SIDE = 320


def prepare_image(data: bytes, *, place: str = "photo") -> Image:
    """An unsaved Image. This is slow, so call it before locking anything."""
    if len(data) > limits.PHOTO_BYTES:
        message = _("A photo can be at most %(size)d MB.")
        raise TooLarge(message % {"size": limits.PHOTO_BYTES // limits.MEGABYTE}, place=place)
    try:
        with Pillow.open(BytesIO(data), formats=FORMATS) as source:
            if source.width * source.height > limits.PHOTO_PIXELS:
                raise Pillow.DecompressionBombError
            # Our own photos come back in study files, and must not fade with each round trip.
            keep = _is_already_clean(source, data)
            source.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))
            picture = _flatten(ImageOps.exif_transpose(source))
    except Pillow.DecompressionBombError as error:
        message = _("A photo can have at most %(count)d megapixels.")
        raise TooLarge(message % {"count": limits.PHOTO_PIXELS // 10**6}, place=place) from error
    except (OSError, ValueError, SyntaxError, RuntimeError) as error:
        message = _("This is not a JPEG, PNG or WebP photo, or it is damaged.")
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
    small = source.convert("RGBA") if source.mode != "RGB" else source
    small.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    sheet = Pillow.new("RGB", small.size, "white")
    sheet.paste(small, mask=small if small.mode == "RGBA" else None)
    return sheet


def _jpeg(picture: Pillow.Image) -> bytes:
    output = BytesIO()
    picture.save(output, "JPEG", quality=82, optimize=True)
    return output.getvalue()
