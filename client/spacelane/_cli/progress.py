"""Prints a solve's progress as a table that grows while the search runs."""

import math
from contextlib import nullcontext, suppress
from typing import TextIO

from spacelane._common.words import figure
from spacelane._sdk.run import Progress
from spacelane._show.phrases import percent
from spacelane._show.recovery import harm_in_brief
from spacelane._show.table import printable

_ROW = "{:>9} {:>15} {:>15} {:>8} {}"
_QUIET_S = 5  # Off a terminal, the least time between rows that bring no better plan.


class ProgressTable:
    """Prints the time, best objective, bound and gap of a running solve as rows of a table.

    On a terminal, the last row is redrawn in place until a better plan comes.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._is_terminal = stream.isatty()
        self._has_heading = False
        self._unwritten = self._reason = ""
        self._written_s = -math.inf

    def show(self, progress: Progress) -> None:
        """Prints a progress report as a row, or the reason for no plan once that is known.

        Off a terminal, a row that brings no better plan is printed only every few seconds.
        """
        size = progress.model_size
        if progress.best_plan and progress.best_plan.message.HasField("recovery"):
            if progress.improved:  # One figure cannot say how good a recovery is.
                harm = printable(harm_in_brief(progress.best_plan.message))
                self._unwritten = ""
                self._write(f"{progress.elapsed_s:>7.1f} s   {harm}\n")
            return
        if not self._has_heading and (size.vertices or progress.bound or progress.objective):
            self._has_heading, self._written_s = True, progress.elapsed_s
            if size.vertices:
                self._write(
                    f"{size.arcs:,} flights and holds; {size.variables:,} variables "
                    f"({size.integer_variables:,} integer); {size.constraints:,} constraints\n"
                )
            self._write(_ROW.format("time", "best plan", "bound", "gap", "\n"))
            if not progress.improved:
                return
        if progress.reason:
            if not (self._reason and progress.reason.startswith(self._reason)):
                self._write(f"{printable(progress.reason)}\nLooking for cures...\n")
            self._reason, self._unwritten = progress.reason, ""
            return
        row = _ROW.format(
            f"{progress.elapsed_s:.1f} s",
            "-" if progress.objective is None else figure(progress.objective),
            figure(progress.bound),
            "-" if progress.gap is None else percent(progress.gap),
            "*" if progress.improved else "",
        )
        if progress.improved or (
            not self._is_terminal and progress.elapsed_s - self._written_s >= _QUIET_S
        ):
            self._written_s = progress.elapsed_s
            self._write(f"{row.rstrip()}\n")
            self._unwritten = ""
        else:
            self._unwritten = f"{row.rstrip()}\n"
            self._write(row if self._is_terminal else "")

    def close(self) -> None:
        """Ends the table with any row that was held back, and a blank line."""
        self._write(f"{self._unwritten}\n" if self._has_heading else "")

    def _write(self, text: str) -> None:
        # Writing to a closed terminal fails before the hang-up signal arrives to save the work.
        with suppress(OSError) if self._is_terminal else nullcontext():
            self._stream.write(f"\r\x1b[K{text}" if self._is_terminal else text)
            self._stream.flush()
