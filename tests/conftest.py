"""Lets every Python test import tests/support and use the `run` fixture."""

import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent / "support"))

from program import Runner  # noqa: E402


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)
