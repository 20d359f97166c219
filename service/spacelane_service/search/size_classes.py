"""Sets the numbers of columns at which a program counts as small, large or huge."""

SMALL_COLUMNS = 1000
"""The most columns of a small program, which is most often proven at the first attempt."""

LARGE_COLUMNS = 8000
"""The columns above which a program is too large for cuts, quick proofs and repeated LPs."""

HUGE_COLUMNS = 100_000
"""The columns above which even one LP of a whole program takes many seconds and some 500 MB."""
