"""`make prices`, on made-up files in the sources' layouts, from a local server."""

import hashlib
import runpy
import shutil
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from tailgini.datasets import PAPER_PRICES

DATA = Path(__file__).parents[2] / "data"
LINES = (DATA / "price-sources.txt").read_text(encoding="utf-8").splitlines()
NAMES = [line.split()[0] for line in LINES if not line.startswith("#")]
DAYS = pd.to_datetime(
    ["2008-12-31", "2009-01-02", "2009-01-05", "2016-01-14", "2016-01-15", "2016-12-01"]
)


def made_up(name):
    """Return a source's text. Each source's price grows at a rate of its own."""

    def prices(column, growth, dates="%Y-%m-%d", days=DAYS):
        values = [f"{2000 * growth**step:,}" for step in range(len(days))]
        table = pd.DataFrame({"Date": days.strftime(dates), "Close": 1})
        return table.assign(**{column: values})

    if name.startswith("financialnoob"):
        rows = "".join(f"{day:%Y%m%d},    0.75,   9.00,   0.250\n" for day in DAYS)
        return f"Three\nlines of\ntext\n\n,Mkt-RF,SMB,RF\n{rows}\nCopyright\n"
    table = {
        "Mathtodon": prices("Adj. Close", 1.5),
        "TrungAnh1812": prices("Adj Close", 1.1, "%d/%m/%Y"),
        "luciusneo1017": prices("Close", 1.25, days=DAYS[1:]),
        "yalaroua-stack": prices("Price", 2, "%m/%d/%Y")[::-1],
    }.get(name.partition("/")[0], prices("Adj Close", 2))
    return table.to_csv(index=False)


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """Serve made-up sources to a copy of the script that lists their checksums."""
    served, script = tmp_path / "served", shutil.copy(DATA / "get_prices.py", tmp_path)
    with (tmp_path / "price-sources.txt").open("w") as sources:
        for name in NAMES:
            content = made_up(name).encode()
            (served / name).parent.mkdir(parents=True, exist_ok=True)
            (served / name).write_bytes(content)
            print(name, hashlib.sha256(content).hexdigest(), file=sources)
    requests = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *details):
            requests.append(self.path)

    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=served)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        monkeypatch.setenv("MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(sys, "argv", [script])
        run = partial(runpy.run_path, script, run_name="__main__")
        yield SimpleNamespace(run=run, served=served, requests=requests)
        server.shutdown()


def stored(folder):
    return {f.relative_to(folder).as_posix() for f in folder.rglob("*") if f.is_file()}


@pytest.mark.slow
def test_it_builds_the_four_files_and_fetches_nothing_twice(mirror, tmp_path, capsys):
    mirror.run()
    said = capsys.readouterr().out
    assert said.index("state no\nlicence") < said.index(f"[1/{len(NAMES)}]")
    masi, banks, financials, hong_kong = (
        pd.read_csv(tmp_path / "prices" / name, index_col="date").dropna()
        for name, *_ in PAPER_PRICES.values()
    )
    assert masi["MASI"].to_dict() == {"2016-12-01": 64_000}
    assert banks["CRSP_VW"].tolist() == [100, 101, 102.01]
    assert banks.loc["2008-12-31", "SP500"] == 903.25
    assert (len(financials.columns), len(hong_kong.columns)) == (23, 18)
    for prices, returns in (
        (financials["TD"], [0.1] * 5),
        (financials["CB"], [0.5, 0.5, 0.5, 1, 1]),
        (hong_kong["0001.HK"], [1, 0.25, 0.25, 0.25, 0.25]),
        (hong_kong["0023.HK"], [1] * 5),
    ):
        assert prices.pct_change().tolist()[1:] == pytest.approx(returns)
    mirror.run()
    assert len(mirror.requests) == len(NAMES)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spoil", "reason"),
    [(Path.unlink, "404"), (lambda file: file.write_text("Date"), "wrong SHA-256")],
)
def test_a_bad_source_is_named_and_nothing_is_half_written(
    mirror, tmp_path, spoil, reason
):
    file = mirror.served / NAMES[3]
    content = file.read_bytes()
    spoil(file)
    with pytest.raises(SystemExit, match=f"{NAMES[3]}.*{reason}"):
        mirror.run()
    assert stored(tmp_path / "prices") == {f"sources/{name}" for name in NAMES[:3]}
    file.write_bytes(content)
    mirror.run()
    assert len(mirror.requests) == len(NAMES) + 1


def test_the_data_page_links_to_every_pinned_commit():
    page = (DATA.parent / "chapters" / "data.md").read_text(encoding="utf-8")
    for owner, repository, commit, *_ in (name.split("/") for name in NAMES):
        assert len(commit) == 40
        assert f"github.com/{owner}/{repository}/tree/{commit[:7]}" in page
