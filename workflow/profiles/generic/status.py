#!/usr/bin/env python3
"""Print success, failed or running. A job that left the queue with no outcome was killed."""

import subprocess
import sys
import time
from pathlib import Path

from schedulers import chosen

number, _, name = sys.argv[1].partition(":")
outcome = Path(name)

for _ in range(3):  # shared file systems lag, and a busy scheduler may not answer
    if outcome.exists() and (word := outcome.read_text().strip()):
        print(word)
        break
    query = subprocess.run([*chosen().query.split(), number], capture_output=True, check=False)
    if query.stdout.strip():
        print("running")
        break
    time.sleep(10)
else:
    print("failed")
