"""nbval's kernels inherit this process's environment."""

import pytest

from tools import notebooks

notebooks.quieten()


@pytest.hookimpl(tryfirst=True)
def pytest_itemcollected(item):
    item.add_marker("slow")
