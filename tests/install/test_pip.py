"""pip installs the Python package into a fresh environment, from outside the checkout."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from installed import BUILD, call, check_module
from program import ROOT


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A copy, so that uncommitted work is what gets tested and the checkout stays clean."""
    copy = tmp_path_factory.mktemp("source")
    for name in call("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, copy / name)
    call("git", "init", "-q", cwd=copy)
    call("git", "add", "-A", cwd=copy)
    call("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm",
         "Copy", cwd=copy)
    return copy


@pytest.mark.parametrize("by_url", [False, True])
def test_pip(tmp_path, repository, by_url):
    call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    # With this build's flags and relative paths, ccache has every object already.
    werror = re.findall(r"MODEJUMP_WERROR:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text())[0]
    settings = {"CMAKE_ARGS": f"-DMODEJUMP_WERROR={werror}", "TMPDIR": str(tmp_path),
                "CCACHE_BASEDIR": str(tmp_path.parent)}
    subprocess.run([python, "-m", "pip", "install", "--no-build-isolation", "--no-index",
                    f"git+{repository.as_uri()}" if by_url else "."], check=True,
                   cwd=tmp_path if by_url else repository, env={**os.environ, **settings})
    shutil.rmtree(repository / "build", ignore_errors=True)
    assert not call("git", "status", "--porcelain", cwd=repository)
    (wheel,) = (tmp_path / "venv").rglob("modejump-*.dist-info/WHEEL")
    assert "linux" in wheel.read_text()
    check_module(python, tmp_path, tmp_path / "venv")
    call(tmp_path / "venv/bin/modejump-plot", "r.h5", cwd=tmp_path)
