"""People in a rating session, sending a running installation what their browsers would."""

import json
from copy import copy
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlencode

CSRF_SECRET = "x" * 32
NO_REPLY = 0


class Person:
    """One kept-alive connection. http.client, because a benchmark shares its cores with this."""

    def __init__(self, port, project, user, session):
        self.user, self.base = user, f"/projects/{project}/"
        self.connection = HTTPConnection("127.0.0.1", port, timeout=60)
        self.headers = {
            "Cookie": f"sessionid={session}; csrftoken={CSRF_SECRET}",
            "X-CSRFToken": CSRF_SECRET,
        }

    def second_tab(self):
        tab = copy(self)
        tab.connection = HTTPConnection("127.0.0.1", self.connection.port, timeout=60)
        return tab

    def send(self, method, path, body=None, headers=None):
        """Returns the status and the body. A path is relative to the project unless it has a /."""
        url = path if path.startswith("/") else self.base + path
        # Like a browser, try once more if the server had closed an idle connection.
        for is_reused in (self.connection.sock is not None, False):
            try:
                self.connection.request(method, url, body, self.headers | (headers or {}))
                reply = self.connection.getresponse()
                return reply.status, reply.read()
            except (OSError, HTTPException):
                self.connection.close()
                if not is_reused:
                    break
        return NO_REPLY, b""

    def send_json(self, path, body):
        headers = {"Content-Type": "application/json", "Accept": "application/json"}
        return self.send("POST", path, json.dumps(body).encode(), headers)

    def post_json(self, path, body):
        return self.send_json(path, body)[0]

    def post_form(self, path, **fields):
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        return self.send("POST", path, urlencode(fields).encode(), headers)[0]

    def rate(self, failure_mode, levels):
        return self.send_rating(failure_mode, levels)[0]

    def send_rating(self, failure_mode, levels):
        values = dict(zip("OSD", levels, strict=True))
        body = {"kind": "failure_modes", "user": self.user, "id": failure_mode, "values": values}
        return self.send_json("rate/answers/", body | {"checkIn": True})


class Room:
    def __init__(self, installation, members, failure_modes, **options):
        call = f"make_room({members}, {failure_modes}, **{options!r})"
        made = installation.call("seeding", call)
        self.installation = installation
        self.project, self.failure_modes = made["project"], made["failure_modes"]
        self.facilitator, *self.members = (
            Person(installation.port, self.project, **person) for person in made["people"]
        )

    def reveal(self):
        return self.facilitator.post_form("rate/reveal/", anyway="yes")

    def stored_ratings(self):
        """{(user, failure mode): (O, S, D)}, straight from the database."""
        rows = self.installation.query(
            "SELECT user_id, failure_mode_id, occurrence, severity, detection"
            " FROM projects_rating JOIN projects_member ON projects_member.id = member_id"
            f" WHERE project_id = {self.project}"
        )
        return {row[:2]: row[2:] for row in rows}

    def result_is_current(self):
        return bool(
            self.installation.query(
                "SELECT 1 FROM results_result result JOIN projects_project project"
                f" ON project.id = project_id WHERE project.id = {self.project}"
                " AND result.version = project.version"
            )
        )

    def stored_result(self):
        statement = f"SELECT document FROM results_result WHERE project_id = {self.project}"
        return json.loads(self.installation.query(statement)[0][0])

    def start_simulation(self):
        """With the default 10,000 draws. Returns the analysis's id."""
        call = f"start_simulation({self.facilitator.user}, {self.project})"
        return self.installation.call("seeding", f"{call}.pk")

    def keep_simulating(self):
        """Returns the process that starts one simulation after another."""
        call = f"keep_simulating({self.facilitator.user}, {self.project})"
        code = f"from tests.processes import seeding; seeding.{call}"
        return self.installation.start("manage", "shell", "-c", code)
