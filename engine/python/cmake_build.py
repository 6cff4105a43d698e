"""Lets setuptools build the package with CMake. $CMAKE_ARGS adds to the configuration."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension
from setuptools.command.build import build

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"\d+\.\d+\.\d+", (ROOT / "solvers/problem/version.hpp").read_text())[0]


def cmake(*words: object) -> None:
    subprocess.run(["cmake", *map(str, words)], check=True)


class CMakeBuild(build):  # type: ignore[misc]
    def initialize_options(self) -> None:
        super().initialize_options()
        # This gives the wheel the tags of its platform.
        self.distribution.ext_modules = [Extension("modejump._engine", [])]

    def run(self) -> None:
        import pybind11

        folder = ROOT / f"build/pip-{sys.implementation.cache_tag}"
        generator = ["-G", "Ninja"] if shutil.which("ninja") else []
        cmake("--fresh", "-S", ROOT, "-B", folder, *generator, "-DMODEJUMP_TESTS=OFF",
              "-DMODEJUMP_PYTHON_MODULE=ON", "-DMODEJUMP_PYTHON_DESTINATION=.",
              f"-DPython_EXECUTABLE={sys.executable}", f"-Dpybind11_DIR={pybind11.get_cmake_dir()}",
              *shlex.split(os.environ.get("CMAKE_ARGS", "")))
        cmake("--build", folder, "--target", "modejump_python", "--parallel", os.cpu_count() or 1)
        shutil.rmtree(self.build_lib, ignore_errors=True)
        cmake("--install", folder, "--component", "python", "--strip", "--prefix",
              Path(self.build_lib).resolve())
