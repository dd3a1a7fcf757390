"""Generated requests against a real server: no 500, and no reply outside the schema.

FMEA_FUZZ_EXAMPLES and FMEA_FUZZ_SEED make a longer or another run.
"""

import json
import os
import sqlite3
from collections import Counter
from contextlib import closing

import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.api.world import ids_for

EXAMPLES = int(os.environ.get("FMEA_FUZZ_EXAMPLES", "4"))
SEED = int(os.environ.get("FMEA_FUZZ_SEED", "7"))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
SEEDING = """
import json
from apps.accounts.services import create_token
from apps.core.jobs import queue, run_pending
from tests.api.world import make_world
from tests.factories import make_user
user = make_user()
worlds = [make_world(user, stage) for stage in ("discussion", "rating", "closed")]
queue.tick()  # or the server would do the periodic jobs again after each reset of its database
run_pending()
print(json.dumps([create_token(user, "fuzzing")[1], worlds]))
"""
ALIASES = {"id": "failure_mode", "before": "failure_mode", "owner": "member", "paper_of": "member"}


def with_real_ids(value, ids, key=""):
    if isinstance(value, dict):
        return {name: with_real_ids(part, ids, name) for name, part in value.items()}
    if isinstance(value, list):
        return [with_real_ids(part, ids, key.removesuffix("s")) for part in value]
    return ids.get(f"{ALIASES.get(key, key)}_id", value) if type(value) is int else value


def without_headers(schema):
    """A made-up token or If-Match would stop nearly every request at the door."""
    for methods in schema["paths"].values():
        for operation in methods.values():
            del operation["security"]
            operation["parameters"] = [p for p in operation.get("parameters", ()) if "in" in p]
    return schema


def copy_database(source, target):
    with (
        closing(sqlite3.connect(source)) as old,
        closing(sqlite3.connect(target, timeout=20)) as new,
    ):
        old.backup(new)


def test_no_request_breaks_the_server_or_its_schema(laptop, tmp_path):
    token, worlds = json.loads(laptop.python(SEEDING))
    live, seeded = laptop.folder / "fmea.sqlite3", tmp_path / "seeded.sqlite3"
    copy_database(live, seeded)
    laptop.serve()
    session, statuses, failures = requests.Session(), Counter(), []
    session.trust_env = False
    session.headers["Authorization"] = f"Token {token}"
    published = session.get(f"{laptop.url}/api/v1/schema/").json()
    api = schemathesis.openapi.from_dict(without_headers(published))

    def fuzz(operation, mode):
        known = [ids_for(operation.path, ids) for ids in worlds]
        path = {parameter.name: known[0][parameter.name] for parameter in operation.path_parameters}

        @seed(SEED)
        @settings(
            max_examples=EXAMPLES,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(
            operation.as_strategy(generation_mode=mode, path_parameters=path),
            st.sampled_from(known),
        )
        def send(case, ids):
            case.path_parameters = {name: ids[name] for name in path}
            case.query, case.body = with_real_ids(case.query, ids), with_real_ids(case.body, ids)
            reply = case.call(laptop.url, session=session)
            statuses[reply.status_code] += 1
            try:
                case.validate_response(reply, checks=CHECKS)
            except BaseExceptionGroup as failure:
                failures.append(f"{operation.label}: {failure.message}")

        send()

    for operation in (result.ok() for result in api.get_all_operations()):
        fuzz(operation, schemathesis.GenerationMode.POSITIVE)
        if operation.body or operation.query:
            fuzz(operation, schemathesis.GenerationMode.NEGATIVE)
        if operation.method != "get":
            copy_database(seeded, live)

    print(statuses)
    assert not failures, "\n".join(failures[:20])
    succeeded = sum(count for status, count in statuses.items() if status < 300)
    assert succeeded > statuses.total() / 4 > 5 * statuses[404], statuses
