#!/usr/bin/env python3
"""Cancel the jobs that submit.py named."""

import subprocess
import sys

from schedulers import chosen

subprocess.run([chosen().cancel, *(job.partition(":")[0] for job in sys.argv[1:])], check=False)
