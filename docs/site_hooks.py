"""MkDocs hooks. The pages are written to be read in the repository; these make a site of them.

The README becomes the home page, its table of contents the navigation, and the docstrings an API reference.
"""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import schedlab

DOCS = Path(__file__).parent
API_PAGE = "reference/api.md"
_LINK = re.compile(r"(?<!!)\[([^\]]+)\]\((?!https?:|#)([^)#]+)(#[^)]*)?\)")


def on_config(config: MkDocsConfig) -> None:
    contents = (DOCS.parent / "README.md").read_text(encoding="utf-8").partition("\n## Manual\n")[2]
    config.nav = [{"schedlab": "index.md"}]
    for section, links in re.findall(r"^\| ([^|]+) \| (.*\]\(docs/.*) \|$", contents, re.MULTILINE):
        pages = [{title: path.removeprefix("docs/")} for title, path, _ in _LINK.findall(links) if "docs/" in path]
        config.nav.append({section: pages + [{"Python API": API_PAGE}] * (section == "Reference")})


def on_files(files: Files, config: MkDocsConfig) -> None:
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    home = re.sub(r"\]\((?!https?:|#)", "](../", readme).replace("](../docs/", "](")
    reference = "# Python API\n\n" + "".join(f"::: schedlab.{name}\n\n" for name in schedlab.__all__)
    files.append(File.generated(config, "index.md", content=home))
    files.append(File.generated(config, API_PAGE, content=reference))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    def within_site(link: re.Match[str]) -> str:
        target = (DOCS / page.file.src_uri).parent / link[2]
        return link[0] if target.resolve().is_relative_to(DOCS) else link[1]

    # The marks of the doc tests are no part of the fences that the site's Markdown knows.
    markdown = re.sub(r"^```(\w+) file=(\S+)$", r'```\1 title="\2"', markdown, flags=re.MULTILINE)
    markdown = re.sub(r"^```(\w+) test.*$", r"```\1", markdown, flags=re.MULTILINE)
    return _LINK.sub(within_site, markdown)
