"""The real settings, with a throw-away data folder and quick password hashing."""

import atexit
import os
import shutil
import tempfile

os.environ["FMEA_DATA_DIR"] = tempfile.mkdtemp(prefix="fmea-test-")
atexit.register(shutil.rmtree, os.environ["FMEA_DATA_DIR"], ignore_errors=True)

from fmea_site.settings import *  # noqa: E402, F403
from fmea_site.settings import DATABASES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, as in production: threads lock an in-memory database in another way.
    DATABASES["default"]["TEST"] = {"NAME": os.environ["FMEA_DATA_DIR"] + "/test.sqlite3"}
DATABASES["default"]["CONN_MAX_AGE"] = 0

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or every test client would first index all static files
# Tests run jobs with `run_jobs`, or start a worker of their own.
CELERY_BROKER_URL = ""
