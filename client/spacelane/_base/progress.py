"""Shows a progress bar on standard error, for work that may be long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(
    unit: str, total: int | None, done: int = 0, *, is_shown: bool, delay_s: float = 0
) -> Iterator[Callable[..., None]]:
    """Shows a progress bar, and yields a function that advances the bar by a count.

    The function may also be given a note to show. Threads may share it.
    The bar first appears after `delay_s` seconds.
    """
    if not is_shown:
        yield lambda count, note="": None
        return
    from tqdm import tqdm

    counting, every_s = threading.Lock(), 0.2 if sys.stderr.isatty() else 10
    with tqdm(
        total=total, initial=done, unit=f" {unit}", smoothing=0, mininterval=every_s, delay=delay_s
    ) as bar:

        def advance(count: int, note: str = "") -> None:
            with counting:
                bar.set_postfix_str(note, refresh=False)
                bar.update(count)

        yield advance
