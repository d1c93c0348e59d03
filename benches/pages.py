"""Measures a page: the time to write it, its size, and the time for Chromium to show it."""

import argparse
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

# This resolves to the milliseconds from the start of loading until the element has been painted.
PAINTED = """selector => new Promise(function poll(done) {
    const afterPaint = () => setTimeout(() => done(performance.now()));
    if (document.querySelector(selector)) requestAnimationFrame(afterPaint);
    else setTimeout(poll, 5, done);
})"""


def seconds_to_show(browser: Browser, url: str, selector: str) -> float:
    page = browser.new_page()
    page.goto(url, wait_until="commit")
    milliseconds = float(page.evaluate(PAINTED, selector))
    page.close()
    return milliseconds / 1000


def seconds_to_run(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="a build of pgn-replay")
    parser.add_argument("pgn", help="it is read as often as needed to fill a page")
    parser.add_argument("--games", type=int, nargs="+", default=[2000])
    parser.add_argument("--rounds", type=int, default=9)
    args = parser.parse_args()
    rounds = range(args.rounds)

    print("| games | MB | seconds to write | to show the list | to show the last game |")
    print("| ---: | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        games = Path(folder, "games.pgn")
        text = Path(args.pgn).read_bytes() + b"\n\n"
        games.write_bytes(text * (max(args.games) // text.count(b"[Event ") + 1))
        page = Path(folder, "page.html")
        for count in args.games:
            command = [args.program, "annotate", str(games), "--review", f"--limit={count}"]
            url = page.as_uri()
            times = [
                [seconds_to_run([*command, "-q", "-o", str(page)]) for _ in rounds],
                [seconds_to_show(browser, url, "#rows tr") for _ in rounds],
                [seconds_to_show(browser, f"{url}#game={count}", ".board") for _ in rounds],
            ]
            medians = " | ".join(f"{statistics.median(each):.2f}" for each in times)
            print(f"| {count:,} | {page.stat().st_size / 1e6:.1f} | {medians} |")


if __name__ == "__main__":
    main()
