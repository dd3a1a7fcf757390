"""Photos and logos, made as small as their place on the page allows."""

from io import BytesIO
from typing import NamedTuple

from PIL import Image

LARGE, SMALL = 900, 420  # pixels along the longer side


class Jpeg(NamedTuple):
    content: bytes
    width: int
    height: int

    def fitted(self, width: float, height: float) -> tuple[float, float]:
        scale = min(width / self.width, height / self.height)
        return self.width * scale, self.height * scale


def smaller(jpeg: bytes, pixels: int) -> Jpeg:
    output = BytesIO()
    with Image.open(BytesIO(jpeg)) as picture:
        picture.thumbnail((pixels, pixels))
        picture.save(output, "JPEG", quality=78)
        return Jpeg(output.getvalue(), *picture.size)
