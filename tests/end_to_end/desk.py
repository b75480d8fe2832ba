"""A desk of the test's own: Xorg with two dummy displays under openbox, and a PulseAudio server."""

import os
import subprocess
import tempfile
from pathlib import Path

from desktop import Desktop, wait_until

XORG = """
Section "ServerFlags"
    Option "AutoAddDevices" "false"
    Option "AutoAddGPU" "false"
EndSection
Section "Device"
    Identifier "card"
    Driver "dummy"
    VideoRam 32000
EndSection
Section "Screen"
    Identifier "screen"
    Device "card"
    DefaultDepth 24
    SubSection "Display"
        Depth 24
        Virtual 2560 1024
    EndSubSection
EndSection
"""
OPENBOX = """<openbox_config xmlns="http://openbox.org/3.4/rc">
<applications><application class="*"><decor>no</decor></application></applications>
</openbox_config>"""
MODE = ["720p", 74.25, 1280, 1390, 1430, 1650, 720, 725, 730, 750]  # 60 Hz
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


class Desk(Desktop):
    """The second display starts to the right of the first."""

    def __init__(self, folder):
        self.folder, self.size, self.windows = Path(folder), (1280, 720), []
        (self.folder / "xorg.conf").write_text(XORG)
        (self.folder / "openbox.xml").write_text(OPENBOX)
        ready, tell = os.pipe()
        # Debian's Xorg on the path is a wrapper that only the console's user may run.
        command = ["/usr/lib/xorg/Xorg", "-displayfd", str(tell), "-config", "xorg.conf"]
        command += ["-logfile", "xorg.log", "-noreset", "-nolisten", "tcp", "-novtswitch"]
        self.server = subprocess.Popen(
            [*command, "-sharevts"], cwd=folder, pass_fds=[tell], **QUIET
        )
        os.close(tell)
        with os.fdopen(ready) as pipe:
            self.display = ":" + pipe.readline().strip()
        self.env = os.environ | {"DISPLAY": self.display, "HOME": str(folder)}
        self.run("xrandr", "--newmode", *MODE)
        for output in ("DUMMY0", "DUMMY1"):
            self.run("xrandr", "--addmode", output, "720p")
        self.run("xrandr", "--output", "DUMMY0", "--mode", "720p", "--primary")
        self.extend()
        command = ["openbox", "--config-file", "openbox.xml", "--startup", "touch managed"]
        self.manager = subprocess.Popen(command, cwd=folder, env=self.env, **QUIET)
        wait_until((self.folder / "managed").exists, "openbox")

    def run(self, *words):
        subprocess.run(list(map(str, words)), env=self.env, check=True)

    def extend(self):
        self.run("xrandr", "--output", "DUMMY1", "--mode", "720p", "--right-of", "DUMMY0")

    def mirror(self):
        self.run("xrandr", "--output", "DUMMY1", "--same-as", "DUMMY0")

    def unplug(self):
        self.run("xrandr", "--output", "DUMMY1", "--off")

    def find(self, name):
        command = ["xdotool", "search", "--onlyvisible", "--name", name]
        options = {"env": self.env, "capture_output": True, "text": True, "check": False}
        return wait_until(lambda: subprocess.run(command, **options).stdout.split(), name)[-1]

    def close(self):
        self.manager.terminate()
        self.manager.wait()
        super().close()


class SoundServer:
    """Has headphones, speakers to fall back on, and a microphone that hears a tone."""

    MICROPHONE = "module-remap-source source_name=microphone master=room.monitor"

    def __init__(self):
        self.folder = tempfile.TemporaryDirectory()  # a socket's path must be short
        home = self.folder.name
        self.env = {"PULSE_SERVER": f"unix:{home}/socket", "PULSE_COOKIE": f"{home}/cookie"}
        self.env |= {"SDL_AUDIODRIVER": "pulseaudio", "HOME": home, "XDG_RUNTIME_DIR": home}
        self.env |= {"DBUS_SESSION_BUS_ADDRESS": "disabled:", "XDG_CONFIG_HOME": home}
        self.start()

    def start(self):
        socket = Path(self.folder.name) / "socket"
        socket.unlink(missing_ok=True)
        modules = [
            self.sink("headphones"),
            self.sink("speakers"),
            self.sink("room"),
            "module-sine sink=room",
            self.MICROPHONE,
            f"module-native-protocol-unix auth-anonymous=1 socket={socket}",
        ]
        command = ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm"]
        command += ["--realtime=no", "--high-priority=no", *(f"--load={m}" for m in modules)]
        self.process = subprocess.Popen(command, env=os.environ | self.env, **QUIET)
        wait_until(socket.exists, "PulseAudio")
        self.pactl("set-default-sink", "headphones")
        self.pactl("set-default-source", "microphone")

    @staticmethod
    def sink(name):
        described = f"sink_properties=device.description={name}"
        return f"module-null-sink sink_name={name} norewinds=1 {described}"

    def pactl(self, *words):
        return subprocess.check_output(["pactl", *words], env=os.environ | self.env, text=True)

    def unplug(self, name):
        modules = self.pactl("list", "short", "modules").splitlines()
        self.pactl("unload-module", next(m for m in modules if f"_name={name}" in m).split()[0])

    def stop(self):
        self.process.kill()
        self.process.wait()

    def close(self):
        self.stop()
        self.folder.cleanup()
