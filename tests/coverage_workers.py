"""A pytest plugin for `make coverage`: SlipCover does not hand `--threshold` to its workers.

Before Python 3.12, a probe that is hit that often makes it search every module for functions to
replace. One search costs as much as millions of hits, and the default is 50.
"""

import gc

from slipcover import pytest_plugin

gc.set_threshold(20_000)  # placing the probes makes millions of syntax nodes
if worker := pytest_plugin._slipcover_instance:
    worker.d_miss_threshold = 2_000_000
