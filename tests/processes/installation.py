"""The product as an operator runs it: commands and servers in processes of their own."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psycopg
import requests

from tests.processes.servers import Process, free_port

ROOT = Path(__file__).resolve().parents[2]
OUR_VARIABLES = ("FMEA_", "DJANGO_", "DATABASE_URL", "CELERY_", "EMAIL_URL")


class Installation:
    def __init__(self, folder, **variables):
        self.folder = folder
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes = []
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(OUR_VARIABLES)}
        self.env = inherited | {"FMEA_DATA_DIR": str(folder), "PYTHONPATH": str(ROOT)} | variables

    def fmea(self, *arguments, check=True):
        command = [sys.executable, ROOT / "manage.py", *arguments]
        done = subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=300)
        assert not (check and done.returncode), done.stderr
        return done

    def python(self, code):
        """Run code inside the installation, and return what it printed."""
        return self.fmea("shell", "--no-imports", "-c", code).stdout.strip()

    def call(self, module, expression):
        """Call a function of a module beside this one, which returns JSON, in the installation."""
        code = f"from tests.processes import {module}; print({module}.{expression})"
        return json.loads(self.python(code))

    def start(self, *arguments):
        """Start `python -m ...`."""
        log = self.folder / f"process-{len(self.processes)}.log"
        process = Process([sys.executable, "-m", *arguments], log, env=self.env, cwd=self.folder)
        self.processes.append(process)
        return process

    def serve(self, *arguments):
        server = self.start("manage", "serve", "--port", self.port, *arguments)
        return self.wait_until_healthy(server)

    def wait_until_healthy(self, server):
        server.wait_until(
            lambda: requests.get(f"{self.url}/healthz", timeout=30).ok, [requests.ConnectionError]
        )
        return server

    def worker(self, lanes="quick,slow", concurrency=2):
        name = f"worker{len(self.processes)}@localhost"
        return self.start(
            *("celery", "-A", "fmea_site", "worker", "-n", name, "-Q", lanes, "-c", concurrency),
            *("--without-mingle", "--without-gossip", "-l", "INFO"),
        )

    def query(self, statement):
        """Rows straight from the database, past every layer of the product."""
        if url := self.env.get("DATABASE_URL"):
            connection = psycopg.connect(url)
        else:
            connection = sqlite3.connect(self.folder / "fmea.sqlite3", timeout=20)
        with closing(connection):
            return connection.execute(statement).fetchall()

    def stop(self):
        for process in self.processes:
            process.kill()
