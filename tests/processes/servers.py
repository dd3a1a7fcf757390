"""Real servers on loopback, started and stopped by whoever needs them."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psycopg
import redis


class Unavailable(Exception):
    """The program is not installed on this machine."""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=90, errors=()):
    """Poll until `condition` gives something true, and return that."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(*errors):
            if outcome := condition():
                return outcome
        time.sleep(0.05)
    raise TimeoutError(f"Gave up waiting for {what}")


class Process:
    """A process group of our own, so that killing it takes its children and nothing else."""

    def __init__(self, command, log, **options):
        self.command, self.log, self.options = [str(part) for part in command], log, options
        self.start()

    def start(self):
        with self.log.open("ab") as output:
            self.child = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                **self.options,
            )

    def kill(self):
        if self.child.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.child.pid, signal.SIGKILL)
            self.child.wait()

    def output(self):
        return self.log.read_text("utf-8", errors="replace")

    def wait_until(self, condition, errors=()):
        def is_ready():
            if self.child.poll() is not None:
                raise AssertionError(f"{self.command} ended:\n{self.output()}")
            return condition()

        return wait_for(is_ready, self.command, errors=errors)


class Redis(Process):
    def __init__(self, folder):
        if not shutil.which("redis-server"):
            raise Unavailable("Redis is not installed")
        port = free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        self.client = redis.Redis.from_url(self.url)
        command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
        super().__init__(command, folder / "redis.log", cwd=folder)

    def start(self):
        super().start()
        self.wait_until(self.client.ping, errors=[redis.ConnectionError])


class Postgres(Process):
    def __init__(self, *, durable=False):
        places = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
        if not (initdb := next(filter(None, places), None)):
            raise Unavailable("PostgreSQL is not installed")
        self.folder = Path(tempfile.mkdtemp(prefix="fmea-postgres-"))
        self.port = free_port()
        options = {"cwd": self.folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            options["user"] = "nobody"
            shutil.chown(self.folder, "nobody")
        data = self.folder / "data"
        subprocess.run(
            [initdb, data, "-U", "fmea", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"],
            check=True,
            capture_output=True,
            **options,
        )
        command = [Path(initdb).with_name("postgres"), "-D", data, "-h", "127.0.0.1", "-k", ""]
        command += ["-p", self.port, "-c", f"fsync={'on' if durable else 'off'}"]
        super().__init__(command, self.folder / "postgres.log", **options)

    def start(self):
        super().start()
        self.wait_until(lambda: self.execute("SELECT 1"), errors=[psycopg.OperationalError])

    def kill(self):
        """An immediate shutdown: no checkpoint, so the next start recovers as after a crash."""
        self.child.send_signal(signal.SIGQUIT)
        self.child.wait()

    def remove(self):
        self.kill()
        shutil.rmtree(self.folder)

    def url(self, database="postgres"):
        return f"postgres://fmea@127.0.0.1:{self.port}/{database}"

    def execute(self, statement):
        with psycopg.connect(self.url(), autocommit=True) as connection:
            return connection.execute(statement).statusmessage

    def new_database(self, template="template1"):
        name = f"fmea_{time.monotonic_ns()}"
        self.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return name
