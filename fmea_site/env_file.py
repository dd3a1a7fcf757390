"""Refuses a .env file in which docker compose would cut a value: python -m fmea_site.env_file FILE

Compose takes `$word` for a variable, and no container can tell afterwards that it did.
"""

import re
import sys
from pathlib import Path

_ASSIGNMENT = re.compile(r"^[ \t]*(?:export +)?(\w+)[ \t]*[=:][ \t]*(.*)", re.MULTILINE)


def cut_variables(text: str) -> list[str]:
    return [name for name, value in _ASSIGNMENT.findall(text) if _is_cut(value)]


def _is_cut(value: str) -> bool:
    if value.startswith("'"):
        return False
    if quoted := re.match(r'"((?:\\.|[^"])*)"', value):
        value = re.sub(r"\\.", " ", quoted[1])
    else:
        value = value.partition(" #")[0]
    # `$$` and `${NAME}` are written on purpose.
    return bool(re.search(r"\$[A-Za-z_]", value.replace("$$", " ")))


def main(path: Path) -> None:
    try:
        text = path.read_text("utf-8-sig", errors="replace")
    except OSError:  # a remote engine or SELinux keeps the file from us
        return
    if names := cut_variables(text):
        sys.exit(f"{', '.join(names)} must be in single quotes in .env, or compose cuts it at $.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
