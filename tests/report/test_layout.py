"""Reports as Chromium lays them out, on a screen and on paper."""
import html
import json
import os
import re
import subprocess
import unittest
from pathlib import Path

from reports import BEAM, CONCRETE_FRAME, SCRATCH, STEEL_PORTAL, SUPPORTS, run

STUDIES = [BEAM, STEEL_PORTAL, CONCRETE_FRAME, SUPPORTS, "tests/report/plane.toml",
           "tests/report/matrix.toml", "examples/concrete/t-beam.toml"]
A4_TEXT_WIDTH = 715  # in pixels, within Chromium's margins


def chromium(page: Path, action: str) -> str:
    command = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
               "--disable-background-networking", "--disable-component-update", "--disable-sync",
               "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={SCRATCH / 'profile'}",
               action, page.as_uri()] + ["--no-sandbox"] * (os.geteuid() == 0)
    return subprocess.run(command, capture_output=True, text=True, timeout=600, check=True).stdout


def faults(pages: dict[str, str]) -> list[str]:
    """Each page goes into a frame as wide as a screen, and one with the style of print."""
    frames = ""
    for name, page in pages.items():
        page = page.replace("<head>", "<head><script>onerror = e => parent.found.push(e)</script>")
        # The table of a matrix's cases is printed on pages of its own, turned sideways.
        printed = page.replace("@media print {", "@media all { .scroll { display: none }")
        for medium, width, text in (("screen", 1100, page), ("print", A4_TEXT_WIDTH, printed)):
            frames += (f'<iframe title="{name}, {medium}" width="{width}" scrolling="no" '
                       f'srcdoc="{html.escape(text)}"></iframe>')
    path = SCRATCH / "frames.html"
    path.write_text(f"""<!doctype html><meta charset="utf-8"><script>var found = [];
        {Path(__file__).with_name("layout.js").read_text()}
        onload = () => {{
          for (const frame of document.querySelectorAll("iframe"))
            found.push(...faultsOf(frame.contentDocument).map((f) => frame.title + ": " + f));
          document.body.innerHTML = "<pre></pre>";
          document.body.firstChild.textContent = JSON.stringify(found);
        }};</script>{frames}""")
    [answer] = re.findall(r"<body><pre>(.*)</pre>", chromium(path, "--dump-dom"), re.S)
    found: list[str] = json.loads(html.unescape(answer))
    return found


class Layout(unittest.TestCase):
    def test_nothing_is_clipped_or_overlaps(self) -> None:
        pages = {f"{study} in {language}": run(study, *flags).page for study in STUDIES
                 for language, flags in (("en", ()), ("pt", ("--lang", "pt")))}
        # One page is spoiled, to show that its faults would be seen.
        pages["spoiled"] = ('<head></head><svg viewBox="0 0 50 50"><text y="20">one</text>'
                            '<text x="9" y="24">another one</text></svg>')
        self.assertEqual(faults(pages), [f"spoiled, {medium}: one{fault}"
                                         for medium in ("screen", "print")
                                         for fault in (" is clipped", ": another one covers one")])

    def test_it_prints(self) -> None:
        pdf = SCRATCH / "report.pdf"
        chromium(run(BEAM, "--lang", "pt").folder / "report.html", f"--print-to-pdf={pdf}")
        self.assertIn(len(re.findall(rb"/Type /Page\b", pdf.read_bytes())), range(4, 16))
