"""A stand-in for conda that builds each environment as a bare venv, from the file's pins alone."""

import json
import subprocess
import sys
from pathlib import Path

import yaml

base, arguments = Path(sys.argv[1]), sys.argv[2:]


def option(name):
    return Path(arguments[arguments.index(name) + 1])


if arguments[0] == "--version":
    print("conda 25.1.0")
elif arguments[0] == "info":
    print(json.dumps({"conda_prefix": str(base), "root_prefix": str(base), "platform": "linux-64"}))
elif arguments[0] == "config":
    print(json.dumps({"get": {"channel_priority": "strict"}}))
elif arguments[:2] == ["env", "create"]:
    pins = yaml.safe_load(option("--file").read_text())["dependencies"]
    pins = [
        pin.replace("-base", "").replace("=", "==") for pin in pins if not pin.startswith("python=")
    ]
    uv = [sys.executable, "-m", "uv", "--quiet"]
    subprocess.run([*uv, "venv", "--python", sys.executable, option("--prefix")], check=True)
    python = option("--prefix") / "bin/python"
    subprocess.run(
        [*uv, "pip", "install", "--compile-bytecode", "--python", python, *pins], check=True
    )
elif arguments[0] != "clean":
    sys.exit(f"the stand-in does not know: conda {arguments}")
