"""Run a command with DATABASE_URL pointing at a PostgreSQL server that lasts as long."""

import os
import subprocess
import sys

from tests.processes.servers import Postgres

if __name__ == "__main__":
    postgres = Postgres()
    try:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": postgres.url()}))
    finally:
        postgres.remove()
