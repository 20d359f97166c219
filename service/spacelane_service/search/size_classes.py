"""The numbers of columns at which a program counts as small, large or huge."""

SMALL_COLUMNS = 1000
"""A program with no more is most often proven at the first attempt."""

LARGE_COLUMNS = 8000
"""With more, the whole program is too much for cuts, for quick proofs and for repeated LPs."""

HUGE_COLUMNS = 100_000
"""With more, even one LP of the whole program takes many seconds and some 500 MB."""
