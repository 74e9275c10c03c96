"""A lesson takes 1e4 for a whole number, and goes no further than a refused parameter."""

import pytest
from jupyter_client.manager import start_new_kernel

from tools import notebooks
from tools.homework import homework

pytestmark = pytest.mark.slow


def head(notebook):
    """Return the code up to the cell that checks the parameters."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    at = next(i for i, cell in enumerate(cells) if "parameters" in notebooks.tags(cell))
    return cells[: at + 2]


@pytest.fixture(scope="module")
def run():
    """Send one cell as JupyterLab does, and return its error. None is ever queued."""
    manager, client = start_new_kernel()

    def run(source, tags=()):
        content = {"code": source, "silent": False, "stop_on_error": False}
        request = client.session.msg(
            "execute_request", content, metadata={"tags": tags}
        )
        client.shell_channel.send(request)
        answer = client.get_shell_msg(timeout=300)
        while answer["parent_header"]["msg_id"] != request["msg_id"]:
            answer = client.get_shell_msg(timeout=300)
        reply = answer["content"]
        return reply["status"] != "ok" and f"{reply['ename']}: {reply['evalue']}"

    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def run_all(run, cells, changes=""):
    *above, parameters, check = cells
    assert not any(run(cell.source) for cell in above)
    own = run(f"{parameters.source}\n{changes}", ["parameters"])
    return own, run(check.source), run("later = True")


@pytest.mark.parametrize("path", notebooks.lessons(), ids=lambda p: p.stem)
def test_a_whole_number_may_be_written_as_a_float(run, path):
    cells = head(notebooks.read(path))
    size = "window" if "\nwindow = " in cells[-2].source else "n"
    assert not any(run_all(run, cells, f"{size} = 3e3; seed = 1.0"))
    assert not run(f"assert len(range({size})) == 3000")
    assert run_all(run, cells, "seed = -1")[2].startswith("NotRun")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ("n = 2000.5", "whole number"),
        ("model = models.QuadrantStudent(-1)", "df"),
        ("k = 1 000", "invalid syntax"),
    ],
)
def test_nothing_runs_until_the_parameters_are_mended(run, changes, reason):
    chapter = homework.CHAPTERS[1]
    cells = head(homework.assignment(chapter, []))
    assert not any(run_all(run, cells))
    later = run_all(run, cells, changes)[2]
    assert later.startswith("NotRun")
    assert reason in later
    assert not any(run_all(run, cells))
    assert run("1 / 0").startswith("ZeroDivisionError")
    assert not run("later = True")
