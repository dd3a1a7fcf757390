"""docker-compose.yml, checked without a Docker engine: its commands run as plain processes."""

import re
import subprocess
import sys

import pytest
import requests
import yaml

from fmea_site import env_file
from tests.factories import ROOT
from tests.processes.servers import wait_for

COMPOSE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]
MODULES = {"fmea": ["manage"], "python": []}


def as_module(installation, command):
    """The same command line, on this test's port."""
    program, *arguments = (
        part.replace("0.0.0.0:8000", "127.0.0.1:8000").replace(":8000", f":{installation.port}")
        for part in command
    )
    return [*MODULES.get(program, [program]), *arguments]


def is_healthy(installation, service):
    form, *command = SERVICES[service]["healthcheck"]["test"]
    if form == "CMD-SHELL":
        command = ["sh", "-c", *command]
    else:
        module = [] if command[0] == "python" else ["-m"]
        command = [sys.executable, *module, *as_module(installation, command)]
    options = {"env": installation.env, "cwd": installation.folder, "capture_output": True}
    return subprocess.run(command, **options).returncode == 0


def test_the_services_run_as_plain_processes_behind_https(install, postgres, redis_server):
    site = install(
        DATABASE_URL=postgres.url(postgres.new_database()),
        CELERY_BROKER_URL=redis_server.url,
        FMEA_BASE_URL="https://fmea.example.com",
        WEB_CONCURRENCY="1",
    )
    printed = site.fmea(*SERVICES["migrate"]["command"][1:], "--demo").stdout
    path = re.search(r"https://fmea\.example\.com(/setup/\S+)", printed)[1]
    site.fmea("check", "--deploy", "--fail-level", "WARNING")

    running = ["web", "worker", "slow-worker", "beat"]
    assert not is_healthy(site, "web")
    assert not is_healthy(site, "beat")
    processes = [site.start(*as_module(site, SERVICES[name]["command"])) for name in running]
    # Nobody told the workers of the examples' jobs but beat, and housekeeping is in the slow lane.
    done = "SELECT DISTINCT lane FROM core_job WHERE status = 'done' ORDER BY lane"
    wait_for(lambda: site.query(done) == [("quick",), ("slow",)], "jobs in both lanes")
    for name in running:
        wait_for(lambda name=name: is_healthy(site, name), f"{name} to be healthy")

    proxied = {"Host": "fmea.example.com", "X-Forwarded-Proto": "https"}
    page = requests.get(site.url + path, headers=proxied, timeout=30)
    assert 'type="password"' in page.text
    assert "Secure" in page.headers["Set-Cookie"]
    assert "max-age" in page.headers["Strict-Transport-Security"]
    assert requests.get(f"{site.url}/static/css/base.css", headers=proxied, timeout=30).ok
    script = re.search(r"/static/\w+/js/app\.js", page.text)[0]
    assert requests.get(site.url + script, headers=proxied, timeout=30).ok
    plain = requests.get(site.url + path, allow_redirects=False, timeout=30)
    assert plain.headers["Location"].startswith("https://")
    assert not any(path in process.output() for process in processes)


def test_every_lasting_service_has_a_health_check_and_no_secret_is_built_in():
    unchecked = [service for service in SERVICES.values() if "healthcheck" not in service]
    assert {service["restart"] for service in unchecked} == {"no"}
    example = dict(re.findall(r"^(\w+)=(.*)$", (ROOT / ".env.example").read_text(), re.MULTILINE))
    assert set(re.findall(r"\$\{(\w+)", COMPOSE)) == set(example)
    assert example["POSTGRES_PASSWORD"] == ""
    assert "${POSTGRES_PASSWORD:?" in SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"]


def test_the_image_does_not_run_as_root():
    last_stage = (ROOT / "Dockerfile").read_text().rsplit("FROM ", 1)[1]
    assert re.findall(r"^USER (\S+)", last_stage, re.MULTILINE) == ["10001"]


def test_a_value_that_compose_would_cut_stops_the_start(tmp_path):
    assert "check-env" in SERVICES["postgres"]["depends_on"]
    assert SERVICES["check-env"]["command"][2] == env_file.__name__
    sound = "A='a$b'\nB=a$$b\nC=${A}\nD=a$1 # $note\n#E=a$b\nF=\"a\\$b\"\n"
    assert env_file.cut_variables(sound + (ROOT / ".env.example").read_text()) == []
    (file := tmp_path / ".env").write_text(sound + 'POSTGRES_PASSWORD=a$b\nEMAIL_URL="a$b"\n')
    with pytest.raises(SystemExit, match=r"^POSTGRES_PASSWORD, EMAIL_URL must be in single quotes"):
        env_file.main(file)
