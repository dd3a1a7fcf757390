import re
import subprocess
import sys

from tests.factories import ROOT


def test_the_python_example_prints_what_the_page_says_without_django():
    code = re.search(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)[1]
    command = [sys.executable, "-c", f"{code}\nimport sys; assert 'django' not in sys.modules"]
    printed = subprocess.check_output(command, cwd=ROOT, text=True)
    assert printed.splitlines() == re.findall(r"^print\(.*  # (.*)$", code, re.MULTILINE)
