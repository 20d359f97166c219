"""Makes each signal that asks a command to stop act as Ctrl-C does, so that its work is saved."""

import os
import signal
from functools import partial

# Kubernetes and `timeout` send SIGTERM, and a terminal that is closed sends SIGHUP.
_STOPPING = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]


def interrupt_on_signals() -> None:
    """Makes the interrupt, terminate and hang-up signals raise KeyboardInterrupt.

    Under `nohup`, a hang-up is still ignored.
    """
    terminals = [descriptor for descriptor in (1, 2) if os.isatty(descriptor)]
    for number in _STOPPING:
        if number.name != "SIGHUP":
            signal.signal(number, signal.default_int_handler)
        elif signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, partial(_hang_up, terminals))


def ignore_signals() -> None:
    """Ignores further stop signals, so that an interrupted command can finish saving."""
    for number in _STOPPING:
        signal.signal(number, signal.SIG_IGN)


def _hang_up(terminals: list[int], number: int, frame: object) -> None:
    """Handles a hang-up signal by silencing any closed terminal and raising KeyboardInterrupt.

    Writing to a closed terminal would fail. Later hang-ups are ignored, as a shell passes the
    signal on a second time.
    """
    signal.signal(number, signal.SIG_IGN)
    for descriptor in (each for each in terminals if not os.isatty(each)):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    raise KeyboardInterrupt
