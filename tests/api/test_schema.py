import re

from django.core.management import call_command

from apps.api.urls import urlpatterns
from tests.api.tools import operations, schema


def test_the_schema_is_valid_and_has_no_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "openapi: 3.1" in (tmp_path / "schema.yaml").read_text("utf-8")


def test_names_are_consistent():
    names = [pattern.name for pattern in urlpatterns]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"/api/v1/(([a-z-]+|\{\w+\})/)+", path) for path in schema()["paths"])
    assert all(operation["summary"] for _method, _path, operation in operations().values())
