from urllib.parse import urlsplit

import segno


def qr_code(address: str) -> str:
    """A data URI. Dark on white in either theme, or cameras fail to read it."""
    return segno.make_qr(address, error="m").svg_data_uri(scale=6, light="#fff")


def is_loopback(address: str) -> bool:
    """Such an address opens on this computer only, so a phone could not follow it."""
    return urlsplit(address).hostname in ("localhost", "127.0.0.1", "::1")
