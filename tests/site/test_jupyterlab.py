"""A chapter and the worksheets, opened and run in JupyterLab."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from nbformat import v4
from playwright.sync_api import expect

from tools import notebooks
from tools.worksheets import worksheets

pytestmark = pytest.mark.site

CHAPTER = notebooks.CHAPTERS / "01-extended-gini-shortfall.ipynb"


@pytest.fixture
def lab(tmp_path):
    """Start `jupyter lab worksheets`, and give the address at which a file there opens."""
    folder = tmp_path / "worksheets"
    for path, text in worksheets.files("").items():
        copy = folder / path.relative_to(worksheets.FOLDER)
        copy.parent.mkdir(exist_ok=True)
        copy.write_text(text, encoding="utf-8")
    shutil.copy(CHAPTER, folder / "chapter.ipynb")
    # Without this JupyterLab draws only the cells in view.
    settings = tmp_path / "config/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    folders = {
        f"JUPYTER_{n.upper()}_DIR": str(tmp_path / n)
        for n in ("config", "data", "runtime")
    }
    options = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.allow_root": True,
        "IdentityProvider.token": secrets.token_hex(),
        "LabApp.expose_app_in_browser": True,
        # These three would reach out to the network.
        "LabApp.news_url": None,
        "LabApp.extension_manager": "readonly",
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    }
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "worksheets"]
    command += [f"--{name}={value}" for name, value in options.items()]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | folders) as server:
        try:
            for _ in range(600):
                time.sleep(0.1)
                if found := list(tmp_path.glob("runtime/jpserver-*-open.html")):
                    break
            (record,) = found[0].parent.glob("jpserver-*.json")
            started = json.loads(record.read_text())
            yield (
                lambda name: f"{started['url']}lab/tree/{name}?token={started['token']}"
            )
        finally:
            server.terminate()


def test_a_chapter_runs_and_reads_well(page, lab):
    page.goto(lab("chapter.ipynb"))
    expect(page.locator(".jp-Notebook h1")).to_be_visible(timeout=90_000)
    ran = page.evaluate("""async () => {
      const app = window.jupyterapp;
      await app.restored;
      await app.shell.currentWidget.sessionContext.ready;
      await app.commands.execute('notebook:clear-all-cell-outputs');
      await app.commands.execute('notebook:run-all-cells');
      return [...app.shell.currentWidget.model.cells]
        .filter(cell => cell.type === 'code').map(cell => cell.executionCount);
    }""")
    count = sum(cell.cell_type == "code" for cell in notebooks.read(CHAPTER).cells)
    assert ran == [*range(1, count + 1)]
    assert (
        page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    )

    slider = page.locator(".slider")
    before = slider.locator("svg").screenshot()
    slider.locator("input").last.fill("0")
    assert slider.locator("svg").screenshot() != before

    prose = "\n".join(page.locator(".jp-RenderedMarkdown:visible").all_inner_texts())
    assert page.locator(".jp-RenderedMarkdown mjx-container").count() > 50
    assert not re.findall(r"\$|\\[a-zA-Z]+|\{\w+[:\w]*\}|:::|references\.md", prose)

    heading = page.locator(".jp-MarkdownCell", has_text="Solution to").first
    answer = heading.locator("xpath=following-sibling::*[1]")
    expect(answer).to_be_hidden()
    heading.locator(".jp-showHiddenCellsButton").click()
    expect(answer).to_be_visible()
    assert [problem for problem in page.problems if "request to" in problem] == []


SHEET = "03-tail-gini-dependence.ipynb"


def test_a_worksheets_links_open_at_their_place(page, lab):
    page.goto(lab(SHEET))
    expect(page.locator(".jp-Notebook h1")).to_be_visible(timeout=90_000)
    term = page.locator("a[href*='glossary.md'][href*='#Tail-']").first
    name = term.get_attribute("href").partition("#")[2]
    term.click()
    heading = page.locator(f"h3[data-jupyter-id='{name}']")
    expect(heading).to_be_in_viewport(timeout=60_000)

    page.locator(".lm-TabBar-tab", has_text=SHEET).click()
    link = page.locator(".jp-Notebook a[href*='#cell-id=']").first
    file, cell = re.search(
        r"([\w-]+\.ipynb).*cell-id=(.*)", link.get_attribute("href")
    ).groups()
    link.click()
    page.wait_for_function(
        """([file, cell]) => {
          const panel = window.jupyterapp.shell.currentWidget;
          return panel.context.path === file && panel.content.activeCell?.model.id === cell;
        }""",
        arg=[file, cell],
        timeout=90_000,
    )
    panel = page.evaluate("window.jupyterapp.shell.currentWidget.id")
    active = page.locator(f"[id='{panel}'] .jp-Cell.jp-mod-active")
    expect(active).to_be_in_viewport(timeout=60_000)
    assert page.get_by_text("Cannot open").count() == 0


def test_a_typo_in_an_answer_shows_no_code_of_the_check(page, lab):
    page.goto(lab(SHEET))
    expect(page.locator(".jp-Notebook h1")).to_be_visible(timeout=90_000)
    page.evaluate("""async () => {
      const app = window.jupyterapp;
      await app.restored;
      const panel = app.shell.currentWidget, cells = panel.content.widgets;
      await panel.sessionContext.ready;
      for (const [index, cell] of cells.entries()) {
        if (!cell.model.getMetadata('tags')?.includes('check')) continue;
        cells[index - 1].model.sharedModel.setSource('mistyped = nmupy.pi');
        for (const each of [index - 1, index]) {
          panel.content.activeCellIndex = each;
          await app.commands.execute('notebook:run-cell');
        }
      }
    }""")
    cells = notebooks.read(notebooks.CHAPTERS / SHEET).cells
    count = sum("check" in notebooks.tags(cell) for cell in cells)
    outputs = page.locator(".jp-OutputArea-output")
    expect(outputs.filter(has_text="not answered yet")).to_have_count(count)
    expect(outputs.filter(has_text="show.check")).to_have_count(0)


RUN_ALL = """async change => {
  const app = window.jupyterapp;
  await app.restored;
  const panel = app.shell.currentWidget, cells = [...panel.model.cells];
  await panel.sessionContext.ready;
  const at = cells.findIndex(cell => cell.getMetadata('tags')?.includes('parameters'));
  window.given ??= cells[at].sharedModel.getSource();
  cells[at].sharedModel.setSource(`${window.given}\\n${change}`);
  await app.commands.execute('notebook:run-all-cells');
  // The kernel answers this after every cell that was sent.
  await panel.sessionContext.session.kernel.requestExecute({code: '', silent: true}).done;
  return cells.slice(at + 2).flatMap(cell => cell.toJSON().outputs ?? [])
    .map(output => output.ename ?? 'result');
}"""


def test_run_all_stops_at_a_refused_parameter_and_shows_why(page, lab):
    page.goto(lab("00-two-losses.ipynb"))
    expect(page.locator(".jp-Notebook h1")).to_be_visible(timeout=90_000)
    assert set(page.evaluate(RUN_ALL, "n = 1e4")) == {"result"}
    for change, reason in [
        ("k = n", "ValueError: The tail"),
        ("model = models.Mistyped()", "AttributeError: module"),
    ]:
        assert set(page.evaluate(RUN_ALL, change)) <= {"NotRun"}
        name = page.locator(".jp-OutputArea-output", has_text=reason).locator(
            "span", has_text=reason.partition(":")[0]
        )
        expect(name.last).to_be_in_viewport(timeout=60_000)
    assert set(page.evaluate(RUN_ALL, "")) == {"result"}


def test_the_arrow_keys_move_a_slider(page, lab, tmp_path):
    source = (
        "import matplotlib.pyplot as plt; from tailgini import show; ax = plt.gca()\n"
        "show.slider(lambda k: str(ax.plot(k, k)), {'k': range(9)}, 'A.', alt='B')"
    )
    cells = [v4.new_code_cell(source), v4.new_code_cell()]
    kernel = notebooks.read(CHAPTER).metadata
    notebook = v4.new_notebook(cells=cells, metadata=kernel)
    (tmp_path / "worksheets" / "slider.ipynb").write_text(v4.writes(notebook))
    page.goto(lab("slider.ipynb"))
    page.locator(".jp-Notebook .jp-Cell").first.wait_for()
    page.evaluate("""async () => {
      await jupyterapp.restored;
      await jupyterapp.shell.currentWidget.sessionContext.ready;
      await jupyterapp.commands.execute('notebook:run-all-cells');
    }""")
    page.locator(".slider input").click()
    for key, value in zip(["Right", "Up", "Up", "Down", "Left"], "56765", strict=True):
        page.keyboard.press(f"Arrow{key}")
        expect(page.locator(".slider output")).to_have_text(value)
