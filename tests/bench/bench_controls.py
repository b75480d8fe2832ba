"""What the controls add to the time of a readout with the default settings: under a fifth.

Times are CPU seconds on one thread, without reading the files.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from conftest import BUILD, DATA
from end_to_end.accidents import jaw, write_session

TARGET = 0.2
ROW = "{:<38} {:>9} {:>9} {:>7}  {}"


def time_controls(name, *words):
    command = [BUILD / "tests" / "peers" / "control_times", *map(str, words)]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    whole, controls = map(float, output.split())
    added = controls / (whole - controls)
    times = f"{whole - controls:.3f} s", f"{controls:.3f} s"
    print(ROW.format(name, *times, f"{added:.1%}", "met" if added < TARGET else "MISSED"))
    return added < TARGET


def main():
    print(ROW.format("Recordings", "Readout", "Controls", "Added", f"{TARGET:.0%}"))
    motor = [DATA / "eegmmidb" / f"S001R{run}.edf" for run in ("04", "08", "12")]
    with tempfile.TemporaryDirectory() as folder:
        clenched = write_session(Path(folder) / "jaw.csv", DATA, 0, jaw)
        met = [
            time_controls("A jaw: 40 trials, 14 channels", "no,yes", 0, 2, clenched),
            time_controls("Motor imagery: 45 trials, 64 channels", "T1,T2", 0.5, 4, *motor),
            time_controls("Flicker: 197 trials, 5 channels", "1,2", 0, 3, DATA / "muse" / "ssvep"),
            time_controls("P300: 1161 trials, 5 channels", "1,2", 0, 0.8, DATA / "muse" / "p300"),
        ]
    sys.exit(not all(met))


main()
