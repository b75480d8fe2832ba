"""Includes point one way."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BELOW = {"base", "eeg"}
MAY_USE = {
    "base": set(),
    "eeg": {"base"},
    "device": BELOW,
    "paradigm": BELOW,
    "analysis": BELOW,
    "storage": BELOW | {"device", "paradigm", "analysis"},
    "session": BELOW | {"device", "paradigm", "analysis", "storage"},
    "study": BELOW | {"device", "paradigm", "analysis", "storage", "session"},
    "report": BELOW | {"device", "paradigm", "analysis", "storage", "session", "study"},
    "app": BELOW | {"device", "paradigm", "analysis", "storage", "session", "study", "report"},
}


def includes_in(folder):
    """(file, header) for each include below a folder."""
    found = [
        (str(path.relative_to(ROOT)), header)
        for path in (ROOT / folder).rglob("*.[ch]")
        for header in re.findall(r'^#\s*include\s*["<](.*)[">]', path.read_text(), re.MULTILINE)
    ]
    assert found
    return found


@pytest.mark.parametrize("layer", MAY_USE)
def test_a_layer_includes_only_those_below_it(layer):
    banned = (set(MAY_USE) | {"tests", "packaging", ".."}) - MAY_USE[layer] - {layer}
    assert [pair for pair in includes_in(layer) if pair[1].split("/")[0] in banned] == []


@pytest.mark.parametrize("layer", sorted(set(MAY_USE) - {"app"}))
def test_only_the_app_knows_the_screen_and_the_speakers(layer):
    assert [pair for pair in includes_in(layer) if pair[1].startswith(("SDL", "cairo"))] == []


def test_widgets_know_no_screen_and_screens_no_command():
    above_widgets = ("app/window/screens/", "app/cli/", "app/window/app.h")
    assert [p for p in includes_in("app/window/widgets") if p[1].startswith(above_widgets)] == []
    assert [p for p in includes_in("app/window") if p[1].startswith("app/cli/")] == []


def test_only_the_wiring_and_the_loop_know_the_whole_window():
    whole = {file for file, header in includes_in("app") if header == "app/window/app_parts.h"}
    assert whole == {"app/window/app.c", "app/window/loop.c"}
    naming = {
        path.name
        for path in (ROOT / "app/window").rglob("*.[ch]")
        if re.search(r"\bstruct app\b|app/window/app\.h", path.read_text())
    }
    assert naming == {"app.h", "app_parts.h", "app.c", "loop.c"}
