#!/usr/bin/env python3
"""Cancel the jobs that submit.py named."""

import subprocess
import sys

from schedulers import cancel_commands

for command in cancel_commands([job.partition(":")[0] for job in sys.argv[1:]]):
    subprocess.run(command, check=False)
