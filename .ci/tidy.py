"""Runs clang-tidy on every C++ source file, once, with the flags of the first build that has it."""

import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def sources_in(unit: Path) -> set[Path]:
    """A unity file stands for the sources that it includes."""
    included = re.findall(r'^#include "(.*\.cpp)"', unit.read_text(), re.MULTILINE)
    return {Path(name).resolve() for name in included} or {unit.resolve()}


def tidy(job: tuple[str, Path]) -> bool:
    build, unit = job
    done = subprocess.run(
        ["clang-tidy", "--quiet", "--config-file=.clang-tidy", "-p", build, str(unit),
         "--extra-arg=-Wno-ignored-optimization-argument"],  # flags for GCC alone
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        print(done.stdout, done.stderr, flush=True)
    return done.returncode == 0


def main(builds: list[str]) -> int:
    covered: set[Path] = set()
    jobs = []
    for build in builds:
        for entry in json.loads((Path(build) / "compile_commands.json").read_text()):
            unit = Path(entry["file"])
            if not sources_in(unit) <= covered:
                covered |= sources_in(unit)
                jobs.append((build, unit))
    tracked = subprocess.check_output(["git", "ls-files", "*.cpp"], text=True).splitlines()
    missed = [name for name in tracked if Path(name).resolve() not in covered]
    for name in missed:
        print(f"{name} is in no build, so clang-tidy cannot check it")

    jobs.sort(key=lambda job: -len(sources_in(job[1])))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(tidy, jobs))
    print(f"clang-tidy: {len(covered)} files, {passed.count(False)} failing units")
    return 0 if all(passed) and not missed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
