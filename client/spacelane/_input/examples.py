"""Finds the bundled example scenarios, and the bundled YAML files that a scenario may include."""

from pathlib import Path

BUNDLED = "spacelane:"
_PACKAGE = Path(__file__).parents[1]


def example_files() -> dict[str, Path]:
    """Returns the path of each bundled example scenario's YAML file, by the example's name.

    A name, such as "lunar-sortie", can be given in place of a path to `solve`, `load_scenario` and
    the other functions that take a scenario. Copy a file to start a scenario of your own.
    """
    return _files("examples", "")


def part_files() -> dict[str, Path]:
    """Returns the path of each bundled YAML file that a scenario may include, by its name.

    An example of a name is `spacelane:cislunar`.
    """
    return _files("parts", BUNDLED)


def _files(folder: str, prefix: str) -> dict[str, Path]:
    paths = sorted((_PACKAGE / folder).glob("*.yaml"), key=lambda path: path.stem)
    return {prefix + path.stem: path for path in paths}
