import os

import pytest
from desktop import Desktop

QUICK = """
[paradigm]
title = Quick
baseline = 0.5
runs = 2, 1
sounds = phones
[prompts]
p = p
sh = ʃ
[phase prompt]
seconds = 0.5
show = symbol
sound = yes
[phase imagine]
seconds = 0.5
show = mark
beats = 2
[phase rest]
seconds = 0.25
"""


@pytest.fixture
def desktop(tmp_path):
    """SOTTO_SCREEN, such as 1920x1080, changes its size. Every test passes at any."""
    size = tuple(map(int, os.environ.get("SOTTO_SCREEN", "1280x720").split("x")))
    server = Desktop(tmp_path, size)
    yield server
    server.close()


@pytest.fixture
def quick(tmp_path):
    """A paradigm of six trials of 1.25 s, for tests that run in real time."""
    path = tmp_path / "quick.ini"
    path.write_text(QUICK)
    return path
