"""The manual says what the product does."""

import re

import pytest

import schedlab
from harness import ROOT
from manual import PAGES, Manual, has_examples


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    return Manual(tmp_path_factory.mktemp("manual"))


@pytest.mark.slow
@pytest.mark.parametrize("page", [*filter(has_examples, PAGES)], ids=lambda page: str(page.relative_to(ROOT)))
def test_the_examples_print_what_the_page_shows(manual, page):
    assert manual.as_run(page) == page.read_text(encoding="utf-8"), "refresh it with: make docs-output"


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_solver_and_parameter_is_described():
    text = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs/explanation").glob("*.md"))
    listed = schedlab.solvers()
    assert {name for name in (*listed["solver"], *listed["parameter"].drop_nulls()) if f"`{name}`" not in text} == set()
