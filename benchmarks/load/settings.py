"""The product's settings, with the bare views beside its own."""

from fmea_site.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.load.urls"
