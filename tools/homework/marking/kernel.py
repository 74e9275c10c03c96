"""A kernel for one student's work, which cannot hold up the marker."""

import os
import queue
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager

# Characters kept of what a cell prints, and seconds allowed to answer an interrupt.
KEPT, GRACE = 2000, 10
ENVIRONMENT = {
    # The homework then takes the student's id from the folder's name.
    "NBGRADER_EXECUTION": "autograde",
    "OPENBLAS_NUM_THREADS": "1",
    "TQDM_DISABLE": "1",
    # A student's `%pip install` must not change what the next one is marked with.
    "PIP_DRY_RUN": "1",
    "PIP_NO_INDEX": "1",
}


class Lost(Exception):
    """The kernel died, or would not be interrupted."""


@dataclass
class Outcome:
    printed: str = ""
    # The kind and text of an exception. Its traceback could show a check's code.
    error: str = ""
    message: str = ""
    is_stalled: bool = False


class Kernel:
    def __init__(self, manager: KernelManager) -> None:
        self._manager, self._client = manager, manager.client()
        self._client.start_channels()

    def wait_until_ready(self) -> None:
        self._client.wait_for_ready(timeout=120)

    def close(self) -> None:
        self._client.stop_channels()
        self._manager.shutdown_kernel(now=True)

    def run(self, code: str, seconds: float) -> Outcome:
        request = self._client.execute(code, allow_stdin=False, stop_on_error=False)
        outcome = Outcome()
        if not self._follow(request, seconds, outcome):
            outcome.is_stalled = True
            self._manager.interrupt_kernel()
            if not self._follow(request, GRACE, outcome):
                raise Lost("it ran on without end")
        try:
            reply = self._client.get_shell_msg(timeout=GRACE)
            while reply["parent_header"].get("msg_id") != request:
                reply = self._client.get_shell_msg(timeout=GRACE)
        except queue.Empty:
            raise Lost("Python stopped answering") from None
        if reply["content"]["status"] != "ok":
            outcome.error = reply["content"].get("ename", "Error")
            outcome.message = reply["content"].get("evalue", "")[:KEPT]
        return outcome

    def _follow(self, request: str, seconds: float, outcome: Outcome) -> bool:
        """Gather what a cell prints, and return whether it ended in time."""
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            try:
                message = self._client.get_iopub_msg(timeout=0.5)
            except queue.Empty:
                if not self._manager.is_alive():
                    raise Lost("it stopped Python") from None
                continue
            content = message["content"]
            if message["parent_header"].get("msg_id") == request:
                if content.get("execution_state") == "idle":
                    return True
                if content.get("name") == "stdout":
                    outcome.printed = (outcome.printed + content["text"])[-KEPT:]
        return False


@contextmanager
def started(folder: Path) -> Iterator[Kernel]:
    """Start this Python, whatever kernel the notebook or the user's settings name."""
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel(
        cwd=folder,
        env=os.environ | ENVIRONMENT | {"IPYTHONDIR": str(folder / ".ipython")},
        extra_arguments=["--HistoryManager.enabled=False"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    kernel = Kernel(manager)
    try:
        kernel.wait_until_ready()
        yield kernel
    finally:
        kernel.close()
