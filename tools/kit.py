"""`make kit`: add slides, handouts, worksheets, homework, exams and projects to the site."""

import shutil
import tempfile
from pathlib import Path

from tools import browser, notebooks
from tools.handouts import handouts
from tools.homework import homework
from tools.slides import slides
from tools.worksheets import worksheets

SITE = notebooks.CHAPTERS.parent / "_build" / "html"


def assessments() -> list[str]:
    """Return the pages that are set to students, and fold away a marking scheme."""
    names = (Path(name).name for name in handouts.page_names())
    return [name for name in names if name.startswith(("exam-", "project-"))]


def print_assessments(site: Path) -> None:
    with browser.served(site) as root, browser.chromium() as chromium:
        page = chromium.new_page(color_scheme="light")
        for name in assessments():
            for ending, with_scheme in ("", False), ("-scheme", True):
                url = f"{root}/chapters/{name}.html"
                handouts.open_for_print(page, url, with_scheme)
                path = site / "handouts" / f"{name}{ending}.pdf"
                page.pdf(path=path, tagged=True, **handouts.PAPER, **handouts.NUMBERED)


def main() -> None:
    if browser.executable() is None:
        raise SystemExit(browser.MISSING)
    slides.copy_assets(SITE / "slides")
    (SITE / "worksheets").mkdir(exist_ok=True)
    address = worksheets.repository_url(worksheets.stored_address())
    for chapter in notebooks.lessons():
        slides.build(chapter, SITE / "slides")
        sheet = SITE / "worksheets" / chapter.name
        sheet.write_text(worksheets.text(chapter, address), encoding="utf-8")

    (SITE / "homework").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as course:
        homework.build(Path(course), {})
        for notebook in Path(course).glob("release/*/*.ipynb"):
            shutil.copy(notebook, SITE / "homework")

    # Until now the pages' links to these files led nowhere, and so were off.
    for page in SITE.glob("chapters/*.html"):
        text = page.read_text(encoding="utf-8")
        page.write_text(text.replace("<a data-kit=", "<a href="), encoding="utf-8")
    handouts.build(SITE)
    print_assessments(SITE)
    print(f"The kit is linked from {SITE / 'chapters' / 'lecturers.html'}")


if __name__ == "__main__":
    main()
