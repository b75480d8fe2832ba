"""The terminal, the report and the window say the same about one result."""

import csv
import html
import re

import numpy as np
import pytest
from desktop import Desktop


def write_session(path, effect):
    """Twelve rounds of two labels. 'up' has a 10 Hz rhythm of `effect` µV at C3."""
    random = np.random.default_rng(3)
    labels = [label for _ in range(12) for label in random.permutation(["down", "up"])]
    time = np.arange(128 * len(labels)) / 128
    signal = random.normal(0, 10, (len(time), 3))
    signal[:, 0] += effect * np.sin(20 * np.pi * time) * (np.repeat(labels, 128) == "up")
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Time:128Hz", "Epoch", "C3", "Cz", "C4", "Label"])
        for index, row in enumerate(signal.round(2)):
            writer.writerow([time[index], index // 128, *row, labels[index // 128]])
    return path


def plain(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def statements(page, start, end):
    """Each sentence, number, caption and table row of a stretch of the page, but its figures."""
    source = page.read_text().split(start, 1)[1].split(end, 1)[0]
    source = re.sub(r"<b>(Table \d+|Method|Warning)\.</b>", "", source)
    pieces = re.findall(r"<(p|caption|tr|div(?=><dt))\b[^>]*>(.*?)</\1>", source, re.S)
    return [plain(piece) for _, piece in pieces]


def all_tabs(window):
    """The text of each tab of the result in turn."""
    texts = []
    for tab in window.control("result tab")["parts"]:
        window.click("result tab", tab)
        texts.append(window.text())
    return " ".join(texts)


def ask(window, question):
    # The last question lies where "Go to training" was, so going by that would be a double click.
    window.click("Train")
    window.click(question.capitalize())
    window.click("Find out")


@pytest.fixture
def tall_desktop(tmp_path):
    """On which no tab has to be scrolled."""
    server = Desktop(tmp_path, (1400, 1100))
    yield server
    server.close()


@pytest.mark.parametrize(("effect", "verdict"), [(0, "at chance"), (20, "above chance")])
def test_a_readout_is_the_same_on_every_front(sotto, tall_desktop, tmp_path, effect, verdict):
    path = write_session(tmp_path / "session.csv", effect)
    page = tmp_path / "r.html"
    terminal = " ".join(sotto.run("train", path, "--report", page).stdout.split())
    window = tall_desktop.launch(sotto, "review", path)
    window.click("Go to training")
    window.click("Train now")
    window.sees("Classes and folds")
    screen = all_tabs(window)
    window.quit()

    said = statements(page, "</h1>", "<h2>Further analyses")
    assert len(said) > 15
    assert [words for words in said if words not in terminal] == []
    assert [words for words in said if words not in screen] == []
    assert f"Verdict: {verdict}" in terminal
    assert f"<b>{verdict}</b>" in page.read_text()
    assert verdict.capitalize() in screen

    # At chance the weights are of noise, and no front may show them.
    shares = sotto.json("train", path)["shares"]
    heaviest = max(shares, key=lambda share: share["share"])["pipeline"]
    shown = [heaviest in front for front in (terminal, page.read_text(), screen)]
    assert shown == [verdict == "above chance"] * 3


@pytest.mark.parametrize(("question", "verdict"), [("window", "above"), ("electrodes", "stands")])
def test_a_finding_is_the_same_on_every_front(sotto, tall_desktop, tmp_path, question, verdict):
    path = write_session(tmp_path / "session.csv", 20)
    page = tmp_path / "r.html"
    words = ["study", path, "--question", question, "--report", page]
    terminal = " ".join(sotto.run(*words).stdout.split())
    window = tall_desktop.launch(sotto, "review", path)
    ask(window, question)
    screen = all_tabs(window)
    window.quit()

    said = statements(page, "<h2>", "<h2>Data quality")
    assert len(said) > 8
    assert [words for words in said if words not in terminal] == []
    assert [words for words in said if words not in screen] == []
    badge = re.search(r'class="verdict \w+"><b>(.*?)</b>', page.read_text())[1]
    assert badge.startswith(verdict)
    assert f"Verdict: {badge}" in terminal
    assert badge.capitalize() in screen


def test_a_report_gives_each_pipeline_its_interval(sotto, tmp_path):
    path = write_session(tmp_path / "session.csv", 3)
    page = tmp_path / "r.html"
    flags = "--features", "bandpower", "--classifier", "lda,svm-rbf", "--permutations", 0
    sotto.run("train", path, *flags, "--report", page)
    said = statements(page, "</h1>", "<h2>Further analyses")
    with (tmp_path / "r_table-pipelines.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 2
    for row in rows:
        interval = f"{float(row['interval_low']):.1%} to {float(row['interval_high']):.1%}"
        assert any(row["classifier"] in words and interval in words for words in said)


def test_the_window_fills_the_scalp_between_the_electrodes(sotto, desktop, tmp_path):
    window = desktop.launch(sotto, "review", write_session(tmp_path / "session.csv", 20))
    ask(window, "electrodes")
    window.sees("Nose up")
    pixels = np.asarray(window.screenshot().convert("RGB"), int)
    window.quit()
    # Only a field shades gradually in both directions: the key's bar does so in one.
    green = pixels[..., 1] - pixels[..., 0]
    across, down = abs(green[4:, 4:] - green[4:, :-4]), abs(green[4:, 4:] - green[:-4, 4:])
    gradual = (green[4:, 4:] > 30) & (across > 0) & (across < 9) & (down > 0) & (down < 9)
    assert gradual.sum() > 3000


def test_a_confounded_result_names_no_flag(sotto, tmp_path):
    """The window shows the same explanation."""
    path = write_session(tmp_path / "session.csv", 0)
    header, *rows = path.read_text().splitlines()
    labels = np.repeat(["down", "up"], len(rows) // 2)
    rows = [f"{row.rsplit(',', 1)[0]},{label}" for row, label in zip(rows, labels, strict=True)]
    path.write_text("\n".join([header, *rows]))
    readout = sotto.json("train", path)
    assert readout["verdict"] == "confounded"
    assert "--" not in readout["explanation"]
