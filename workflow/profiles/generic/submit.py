#!/usr/bin/env python3
"""Submit a job script, and print `NUMBER:FILE`; the job writes its outcome to that file."""

import json
import re
import shlex
import subprocess
import sys
import uuid
from pathlib import Path

from schedulers import chosen

script = Path(sys.argv[1]).resolve()
properties = re.findall(r"^# properties = (.*)", script.read_text(), re.MULTILINE)[0]
resources = json.loads(properties)["resources"]
hours, minutes = divmod(int(resources["runtime"]), 60)

outcome = Path(".snakemake/cluster", uuid.uuid4().hex)
outcome.parent.mkdir(exist_ok=True)
values = {"log": f"{outcome.resolve()}.log", "mb": resources["mem_mb"]}
command = [word.format(hours=hours, minutes=minutes, **values) for word in chosen().submit.split()]
job = (
    "#!/bin/sh\n"
    f"if sh {shlex.quote(str(script))}; then outcome=success; else outcome=failed; fi\n"
    f"echo $outcome > {shlex.quote(str(outcome.resolve()))}\n"
)
reply = subprocess.run(command, input=job, stdout=subprocess.PIPE, text=True, check=True).stdout
print(re.findall(r"\d[\w.-]*", reply)[0], outcome, sep=":")
