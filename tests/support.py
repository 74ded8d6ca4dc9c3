"""Helpers that tests and benchmarks share."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("TINYWORD_DATA", ROOT.parent / "shared")).resolve()


def need_tools(*names):
    missing = [name for name in names if shutil.which(name) is None]
    if missing:
        pytest.skip(f"not installed: {', '.join(missing)}")


def need_data(name):
    if not (DATA / name).exists():
        pytest.skip(f"{DATA / name} is absent; set TINYWORD_DATA to the folder that holds {name}")
    return DATA / name


def run_cli(*args, **options):
    """Runs the command as a user would. Whatever happens, it must not show a traceback."""
    command = [sys.executable, "-m", "tinyword", *map(str, args)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def cli_json(*args):
    """The objects that a successful command prints under --json, one a line."""
    done = run_cli(*args, "--json")
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]
