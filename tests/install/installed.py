"""What the tests of installing share."""

import subprocess
from pathlib import Path

from program import PROGRAM, ROOT

BUILD = Path(PROGRAM).parent


def call(*words, cwd=None):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_module(python, folder, home, path=()):
    """The package under `home` solves and draws a case, into r.h5 and r.png."""
    script = (f"import sys; sys.path[:0] = {list(map(str, path))}; import modejump; "
              "modejump.run(sys.argv[1], set={'domain.cells': [16, 16]}, output='r.h5')"
              ".plot('r.png'); print(modejump.__file__, 'modejump', modejump.__version__)")
    printed = call(python, "-I", "-B", "-c", script, ROOT / "cases/heat2d.toml", cwd=folder)
    package = Path(printed.split()[0]).parent
    assert package.is_relative_to(home) and printed.endswith(call(PROGRAM, "--version"))
    assert (package / "py.typed").exists() and (package / "_engine.pyi").exists()
    assert (folder / "r.png").read_bytes().startswith(b"\x89PNG")
