"""Peak memory while three huge photos are uploaded at once: `python -m benchmarks.photos`.

Each server runs on loopback. Its memory is the sum over its processes, so this needs Linux.
"""

import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from django.test.client import BOUNDARY, MULTIPART_CONTENT
from PIL import Image

from benchmarks.common import duration, print_table
from tests.processes.installation import Installation
from tests.processes.rooms import Room

SIDE = 8000
COLOURS = ("red", "green", "blue")


def form_with_photo(colour: str) -> bytes:
    png = BytesIO()
    Image.new("RGBA", (SIDE, SIDE), colour).save(png, "PNG", compress_level=1)
    head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="photo"; filename="a.png"\r\n\r\n'
    return head.encode() + png.getvalue() + f"\r\n--{BOUNDARY}--\r\n".encode()


def megabytes(pid: int) -> float:
    """Resident, with its children. What they share is counted for each."""
    found = re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return (int(found[1]) / 1024 if found else 0) + sum(megabytes(int(each)) for each in children)


def measure(workers: int, forms: list[bytes]) -> list[str]:
    """With no workers it is `fmea serve`."""
    with TemporaryDirectory() as folder:
        site = Installation(Path(folder), WEB_CONCURRENCY=str(workers))
        try:
            site.fmea("migrate")
            room = Room(site, 1, 1, stage="setup")
            options = ("--config", "python:fmea_site.gunicorn", "--bind", f"127.0.0.1:{site.port}")
            server = site.start("gunicorn", *options) if workers else site.serve()
            site.wait_until_healthy(server)
            time.sleep(2 * workers)  # until the last worker has started too
            pid, path = server.child.pid, f"worksheet/{room.failure_modes[0]}/photos/"
            headers = {"Content-Type": MULTIPART_CONTENT, "Accept": "application/json"}
            peak = idle = megabytes(pid)
            start = time.perf_counter()
            with ThreadPoolExecutor(len(forms)) as pool:
                sent = [
                    pool.submit(room.facilitator.second_tab().send, "POST", path, form, headers)
                    for form in forms
                ]
                while not all(each.done() for each in sent):
                    peak = max(peak, megabytes(pid))
                    time.sleep(0.02)
            seconds = time.perf_counter() - start
            [(stored,)] = site.query("SELECT count(*) FROM projects_failuremodephoto")
        finally:
            site.stop()
    name = f"gunicorn, {workers} workers" if workers else "`fmea serve`"
    return [
        name,
        f"{stored} of {len(forms)}",
        f"{idle:.0f} MB",
        f"{peak:.0f} MB",
        duration(seconds),
    ]


def measurements() -> Iterator[list[str]]:
    forms = list(map(form_with_photo, COLOURS))
    for workers in (0, 3):
        yield measure(workers, forms)


if __name__ == "__main__":
    print_table(["Server", "Stored", "Before", "Peak", "By the clock"], measurements())
