"""Watch a lesson's cell of parameters, and the cell after it that checks them.

JupyterLab's Run All sends every cell to the kernel, which after an error drops only
those that have already arrived. The rest would run on the refused parameters.
"""

import os
import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from IPython.core.interactiveshell import ExecutionResult, InteractiveShell

_CHECK = "show.remember("
# What stands above the check: the installation, a homework's id, imports, parameters.
_ABOVE = re.compile(r"find_spec\(|student_id|show\.setup\(|^seed *=", re.M)
_SCROLL = "setTimeout(() => element.scrollIntoView({block: 'center'}), 500)"
_refusals: dict[str, str] = {}


class NotRun(Exception):
    def _render_traceback_(self) -> list[str]:
        return [f"Not run. Mend the parameters, and run again from the top: {self}"]


def watch(shell: "InteractiveShell") -> None:
    """Read ``n = 1e4`` as a whole number, and stop the lesson at a refused parameter."""

    def before(lines: list[str]) -> list[str]:
        code = "".join(lines)
        if _CHECK in code:
            _refusals.pop("check", None)
            for name in re.findall(r"\w+(?==)", code.partition(_CHECK)[2]):
                value = shell.user_ns.get(name)
                if isinstance(value, float) and value.is_integer() and value < 1e15:
                    shell.user_ns[name] = int(value)
        if _refusals and not _ABOVE.search(code):
            raise NotRun(*_refusals.values())
        return lines

    def after(result: "ExecutionResult") -> None:
        request = getattr(shell, "parent_header", {}).get("metadata", {})
        error = result.error_before_exec or result.error_in_exec
        is_parameters = "parameters" in request.get("tags", [])
        if is_parameters:
            _refusals.clear()
        is_check = _CHECK in getattr(result.info, "raw_cell", "")
        if error and (is_parameters or is_check) and not _refusals:
            _refusals["check" if is_check else "parameters"] = str(error)
            # Run All has moved to the notebook's end.
            shell.display_pub.publish({"application/javascript": _SCROLL})

    _refusals.clear()
    # In marking, one cell of a student's must not hold back the others.
    if (
        not hasattr(shell, "tailgini_watches")
        and "NBGRADER_EXECUTION" not in os.environ
    ):
        shell.tailgini_watches = before.has_side_effects = True  # type: ignore[attr-defined]
        shell.input_transformers_post.append(before)
        shell.events.register("post_run_cell", after)
