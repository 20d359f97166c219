"""The manual's commands and code run, and print what it says they do."""

import os
import re
import sys

import pytest

import spacelane
from support.commands import BIN, ROOT, must_run

PAGES = {page.name: page for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
QUICK = ("README.md", "index.md", "checks.md")


def blocks_of(name):
    """Returns the language, the file's name if it has one, and the text of each block of code."""
    fenced = r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```'
    return re.findall(fenced, PAGES[name].read_text(), re.M | re.S)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[] if name in QUICK else [pytest.mark.slow])
        for name in PAGES
        # test_toolchains.py runs its page in a notebook.
        if name != "toolchains.md" and {"sh", "python"} & {block[0] for block in blocks_of(name)}
    ],
)
def test_the_examples_run(name, tmp_path):
    """A block with a title is added to that file. Text is what the commands before it print."""
    variables = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    # `make run` is tried by its own recipe. The tests are running, so the rest is already done.
    recipe = re.search(r"^run:.*\n\t\$\(BIN\)/(.*)", (ROOT / "Makefile").read_text(), re.M)[1]
    program, printed = "", ""
    for kind, file_name, text in blocks_of(name):
        if file_name:
            with (tmp_path / file_name).open("a") as file:
                file.write(text)
        elif kind == "sh":
            script = re.sub(r"^make .*", "", text.replace("make run", recipe), flags=re.M)
            script = re.sub(r"# exits with (\d+)", r"&& exit 1 || test $? = \1", script)
            printed = must_run("bash", "-ec", script, cwd=tmp_path, env=variables)
        elif kind == "python":
            program += text
        elif kind == "text":
            for line in filter(None, text.splitlines()):
                assert any(is_like(line, actual) for actual in printed.splitlines()), line
    if program:
        must_run(sys.executable, "-c", program, cwd=tmp_path)


def test_the_parts_of_scenarios_can_be_read(tmp_path):
    parts = [block[2] for name in PAGES for block in blocks_of(name) if block[:2] == ("yaml", "")]
    assert parts
    for part in parts:
        (tmp_path / "part.yaml").write_text(part)
        spacelane.load_scenario(tmp_path / "part.yaml")


def is_like(shown, actual):
    """`...` stands for anything, and figures may differ as two plans within the gap do."""
    figure = r"(\d[\d,]*(?:\.\d+)?)"
    parts = re.split(figure, " ".join(shown.split()))
    words = (re.escape(part).replace(r"\.\.\.", ".*") for part in parts[::2])
    match = re.fullmatch(figure.join(words), " ".join(actual.split()))
    return match and all(
        float(said.replace(",", "")) == pytest.approx(float(seen.replace(",", "")), rel=2e-3)
        for said, seen in zip(parts[1::2], match.groups(), strict=True)
    )


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere_in_plain_markdown_too(name):
    page = PAGES[name]
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


def test_the_readme_and_the_site_list_every_page():
    pages = set(PAGES) - {"README.md"}
    assert set(re.findall(r"\(docs/([\w-]+\.md)", PAGES["README.md"].read_text())) == pages
    assert set(re.findall(r"[\w-]+\.md", (ROOT / "mkdocs.yml").read_text())) == pages


def test_each_flag_in_the_manual_exists():
    known = set(re.findall(r"--[a-z][a-z-]*", PAGES["cli-reference.md"].read_text()))
    for name in set(PAGES) - {"deploy.md", "http.md"}:  # These also run docker and curl.
        assert set(re.findall(r"`(--[a-z][a-z-]*)", PAGES[name].read_text())) <= known, name
