"""A real X server, and Sotto's window driven on it with real clicks and keys."""

import os
import subprocess
import time
from pathlib import Path

from PIL import ImageGrab

USUAL_WIDTH = 1280  # of a new window


def wait_until(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, (
            f"timed out waiting for {what() if callable(what) else what}"
        )
        time.sleep(0.03)
    return result


class Desktop:
    """An Xvfb server with no window manager. Its pixels are in `framebuffer`, as an XWD file."""

    def __init__(self, folder, size=(1280, 720)):
        self.folder = Path(folder)
        self.size = size
        self.framebuffer = self.folder / "Xvfb_screen0"
        ready, tell = os.pipe()
        screen = f"{size[0]}x{size[1]}x24"
        self.server = subprocess.Popen(
            ["Xvfb", "-displayfd", str(tell), "-screen", "0", screen, "-fbdir", folder, "-noreset"],
            pass_fds=[tell],
            stderr=subprocess.DEVNULL,
        )
        os.close(tell)
        with os.fdopen(ready) as pipe:
            self.display = ":" + pipe.readline().strip()
        self.windows = []

    def xdotool(self, *words):
        env = os.environ | {"DISPLAY": self.display}
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=env, check=True, capture_output=True, text=True).stdout

    def launch(self, sotto, *words, env=None, wrapper=()):
        window = Window(self, sotto, [*wrapper, sotto.path, *words], env or {})
        self.windows.append(window)
        return window

    def close(self):
        for window in self.windows:
            window.process.kill()
            window.process.communicate()
        self.server.terminate()
        self.server.wait()


class Window:
    """Finds things by their text, in the transcript that Sotto writes of each frame."""

    def __init__(self, desktop, sotto, command, env):
        self.desktop = desktop
        self.transcript = desktop.folder / f"transcript-{len(desktop.windows)}"
        own = {"DISPLAY": desktop.display, "SOTTO_TRANSCRIPT": str(self.transcript)}
        own["XDG_CONFIG_HOME"] = str(desktop.folder / ".config")
        self.process = subprocess.Popen(
            list(map(str, command)),
            env=sotto.env | own | env,
            cwd=desktop.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        wait_until(lambda: self.transcript.exists() or self.process.poll() is not None, "a frame")
        assert self.process.poll() is None, self.process.stderr.read()
        self.id = desktop.xdotool("search", "--onlyvisible", "--name", "^Sotto$").split()[-1]
        desktop.xdotool("windowmove", self.id, 0, 0, "windowsize", self.id, *desktop.size)
        if desktop.size[0] > USUAL_WIDTH:
            wait_until(lambda: max(self.texts())[0] > USUAL_WIDTH, "a frame of the new size")
        desktop.xdotool("windowfocus", self.id)

    def texts(self):
        rows = [line.split("\t", 2) for line in self.transcript.read_text().splitlines()]
        return [(int(x), int(y), text) for x, y, text in rows]

    def text(self):
        return " ".join(text for _, _, text in self.texts())

    def sees(self, words, seconds=60):
        def seen():
            assert self.process.poll() is None, self.process.stderr.read()
            return words in self.text()

        wait_until(seen, lambda: f"'{words}' in: {self.text()}", seconds)

    def place_of(self, label):
        """The last one drawn is on top. It must hold still, since a resize may be under way."""

        def find():
            return [(x, y) for x, y, text in self.texts() if text == label][-1:]

        def settled():
            before = find()
            time.sleep(0.15)
            return before if before == find() else None

        return wait_until(settled, lambda: f"'{label}' in: {self.text()}")[0]

    def click(self, label, right=0):
        x, y = self.place_of(label)
        self.desktop.xdotool("mousemove", "--window", self.id, x + right, y, "click", 1)

    def press(self, *keys):
        self.desktop.xdotool("key", *keys)

    def type(self, text):
        self.desktop.xdotool("type", text.replace("\n", "\r"))

    def screenshot(self, name=None):
        """With SOTTO_SCREENSHOTS set to a folder, a named screenshot is also saved there."""
        time.sleep(0.3)
        image = ImageGrab.grab(xdisplay=self.desktop.display)
        if name and (folder := os.environ.get("SOTTO_SCREENSHOTS")):
            image.save(Path(folder) / f"{name}-{image.width}.png")
        return image

    def ends(self, status=0, seconds=120):
        output, errors = self.process.communicate(timeout=seconds)
        assert self.process.returncode == status, errors
        return output

    def quit(self):
        self.press("ctrl+q")
        return self.ends()
