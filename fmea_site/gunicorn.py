"""gunicorn --config python:fmea_site.gunicorn"""

import os

wsgi_app = "fmea_site.wsgi"
# Each thread keeps a database connection, and PostgreSQL allows 100 by default.
workers = int(os.environ.get("WEB_CONCURRENCY") or min((os.cpu_count() or 1) + 1, 8))
worker_class = "fmea_site.gunicorn_worker.Worker"
threads = 4
timeout = 120
keepalive = 10  # phones poll every 2.5 s, and with the default of 2 would connect anew each time
control_socket_disable = True

# gunicorn's own lines can hold a path too, so they pass the formatter that hides personal links.
logconfig_dict = {
    "formatters": {
        "line": {"()": "apps.core.logs.LineFormatter"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"]},
    "loggers": {
        "gunicorn.error": {"level": "INFO", "propagate": True},
        "gunicorn.access": {"level": "WARNING", "propagate": False},
    },
}
