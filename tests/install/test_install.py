"""The installed tree, the Debian package, and a project that uses the library."""

import os
import re
import shutil
import sys

import numpy as np
import pytest
from installed import BUILD, call, check_module
from program import PROGRAM, ROOT


def check_consumer(folder, *definitions):
    call("cmake", "-S", ROOT / "tests/install/consumer", "-B", folder / "build", *definitions)
    call("cmake", "--build", folder / "build", "--target", "consumer", "-j", os.cpu_count())
    printed = call(folder / "build/consumer", ROOT / "cases/heat2d.toml", cwd=folder)
    k = np.arange(1, 64, 2)
    decay = np.exp(-0.1 * (128 * np.sin(k * np.pi / 128)) ** 2)
    centre = np.sum(np.sin(k * np.pi / 2) / np.tan(k * np.pi / 128) / 32 * decay) ** 2
    assert float(printed.split()[5]) == pytest.approx(centre, abs=1e-11)
    assert "2 snapshots in heat2d.h5" in printed


def check_programs(prefix, folder):
    case = prefix / "share/modejump/cases/heat2d.toml"
    call(prefix / "bin/modejump", "run", case, "--set", "domain.cells=[16,16]", cwd=folder)
    call(prefix / "bin/modejump-plot", "heat2d.h5", "-o", "heat2d.png", cwd=folder)
    assert (folder / "heat2d.png").read_bytes().startswith(b"\x89PNG")


def test_find_package_after_the_tree_is_moved(tmp_path):
    call("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "second")
    assert [path.name for path in (prefix / "include").rglob("*.*")] == ["modejump.hpp"]
    check_consumer(tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    check_programs(prefix, tmp_path)


def test_fetch_content(tmp_path):
    # The checkout stands in for a clone, so that uncommitted work is what gets tested.
    check_consumer(tmp_path, f"-DMODEJUMP_URL={ROOT.as_uri()}",
                   f"-DFETCHCONTENT_SOURCE_DIR_MODEJUMP={ROOT}")


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's packaging tools")
def test_debian_package(tmp_path):
    call("cpack", "-B", tmp_path, cwd=BUILD)
    (package,) = tmp_path.glob("*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends")
    for name in ("libhdf5", "libfftw3", "libcholmod", "libgomp", "python3-h5py"):
        assert name in depends
    assert "-dev" not in depends
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    assert (tmp_path / "root/usr/share/man/man1/modejump.1").exists()
    check_programs(tmp_path / "root/usr", tmp_path)
    if "MODEJUMP_PYTHON_MODULE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text():
        assert "python3-numpy" in depends and "python3 (<< 3." in depends
        home = tmp_path / "root/usr/lib/python3/dist-packages"
        check_module(sys.executable, tmp_path, home, path=[home])


def test_the_man_page_has_every_option():
    page = (ROOT / "engine/install/modejump.1").read_text().replace("\\-", "-")
    for command in ("run", "compare", "check", "inverse"):
        for option in re.findall(r"--[a-z-]+", call(PROGRAM, command, "--help")):
            assert option in page


def test_the_manual_shows_the_consumer_that_is_tested():
    source = (ROOT / "tests/install/consumer/main.cpp").read_text()
    assert source in (ROOT / "docs/library.md").read_text()
