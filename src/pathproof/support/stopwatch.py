"""The source of time for every time limit. Tests replace `now`, so as not to depend on a machine's speed."""

import time

now = time.monotonic
