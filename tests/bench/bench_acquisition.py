"""What reading the dongle and writing the journal cost, in processor time and in memory."""

import os
import sys
import tempfile
import time
from pathlib import Path

from conftest import BUILD, Program

sys.path.insert(0, str(Path(__file__).parent.parent / "end_to_end"))
from recorded import dongle, finish, record_words, start  # noqa: E402

SECONDS = 30
BYTES_A_SECOND = 256 * 72 + 64 * 26  # samples, and the simulator's motion


def journal_seconds(folder):
    return sum(path.stat().st_size for path in folder.rglob("*_journal.bin")) / BYTES_A_SECOND


def thread_seconds(pid):
    """Processor time of each thread, by name."""
    return {
        (task / "comm").read_text().strip(): int((task / "schedstat").read_text().split()[0]) / 1e9
        for task in Path(f"/proc/{pid}/task").iterdir()
    }


def share_of_a_core(sotto, folder):
    process = start(sotto, *record_words(folder), wrapper=dongle(sotto))
    while journal_seconds(folder) < 3:
        time.sleep(0.1)
    pid = int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text())
    before = thread_seconds(pid)
    time.sleep(SECONDS)
    after = thread_seconds(pid)
    os.kill(pid, 15)
    finish(process)
    return {name: (after[name] - before[name]) / SECONDS for name in ("device", "journal")}


def resident_megabytes(sotto, folder):
    """Of one run, when 2 minutes and when 2 hours of it are in the journal."""
    paradigm = folder / "long.ini"
    paradigm.write_text("[paradigm]\nruns=1000\n[prompts]\na=\n[phase imagine]\nseconds=11\n")
    words = ["--source", "sim", "--speed", 200, "--paradigm", paradigm]
    process = start(sotto, *record_words(folder, *words))
    sizes = []
    for seconds in (120, 7200):
        while journal_seconds(folder) < seconds:
            time.sleep(0.02)
        pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
        sizes.append(pages * os.sysconf("SC_PAGE_SIZE") / 1e6)
    process.kill()
    process.wait()
    return sizes


def main():
    sotto = Program(BUILD)
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        shares = share_of_a_core(sotto, Path(first))
        short, long = resident_megabytes(sotto, Path(second))
    total = sum(shares.values())
    parts = ", ".join(f"{name} {share:.2%}" for name, share in shares.items())
    print(f"Share of a core, at 256 Hz through hidapi: {total:.2%} ({parts}); target under 2%")
    print(f"Memory after 2 minutes: {short:.1f} MB; after 2 hours: {long:.1f} MB; target +1 MB")
    sys.exit(int(total >= 0.02 or long > short + 1))


main()
