"""Runs the built program the way a user does."""

import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("MODEJUMP", str(ROOT / "build/release/modejump"))
SANITIZED = os.environ.get("MODEJUMP_BUILD_TYPE") == "Sanitizers"

HEAT = """\
[domain]
cells = [12, 9]

[equation]
diffusivity = 1

[boundary]
all = "dirichlet"

[initial]
value = 1

[time]
dt = 1e-3
steps = [1, 10, 100]
"""


class Runner:
    """A case is TOML text, which is saved as case.toml, or the path of a case file."""

    def __init__(self, folder):
        self.folder = folder
        self.result = folder / "case.h5"

    def command_line(self, case, *options, command="run", sets=()):
        if isinstance(case, str):
            (self.folder / "case.toml").write_text(case, encoding="utf-8")
            case = "case.toml"
        overrides = [word for setting in sets for word in ("--set", setting)]
        return [PROGRAM, command, str(case), *overrides, *map(str, options)]

    def process(self, case, *options, command="run", sets=(), launcher=(), **keywords):
        line = [*launcher, *self.command_line(case, *options, command=command, sets=sets)]
        return subprocess.run(
            line, cwd=self.folder, capture_output=True, text=True, timeout=300, **keywords
        )

    def __call__(self, case, *options, **keywords):
        """Expects success, and returns the JSON summary."""
        done = self.process(case, *options, "--json", **keywords)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def refused(self, case, *options, status=2, **keywords):
        """Expects failure, and returns the message."""
        done = self.process(case, *options, **keywords)
        assert (done.returncode, done.stdout) == (status, ""), done.stderr
        return done.stderr
