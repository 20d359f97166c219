"""A change to the mathematics is always seen. If it is meant, run `make digests` and say why."""

import pytest

import spacelane
from support.commands import ROOT
from support.digests import digests


@pytest.mark.parametrize("name", spacelane.example_files())
def test_an_examples_programs_are_as_they_were(name):
    rows = (ROOT / "tests/programs.csv").read_text().splitlines()
    assert digests(name) == [row for row in rows if row.startswith(f"{name},")]
