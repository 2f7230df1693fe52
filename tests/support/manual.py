"""Runs the manual's examples. `python tests/support/manual.py [PAGE...]` rewrites the output that they show.

Each page runs in a folder of its own, or with `<!-- continues PAGE -->` in a copy of that page's folder.
A fenced block's mark says what happens to it:

    toml file=NAME        written to that file
    sh test, python test  run; it must succeed
    console test          each `$ command` is run, and must print the lines below it, times aside
    console test varies   the same for output that depends on the clock or the machine; only the status is checked

A command that ends in `# exits with N` must do so.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import ROOT, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
_BLOCK = re.compile(r"^```(\w+) ([^\n]+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
_COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# Whether these lines appear depends on the cache and on the machine's load.
_PASSING_NOTICE = re.compile(
    r"^(Compiling |[\d,]+/[\d,]+ .* on \d+ workers?|warning: .* (starved, with|took more than 1.1 ×) ).*\n",
    re.MULTILINE,
)
_TIMED_HEADERS = ("seconds", "target")


def has_examples(page):
    return bool(_BLOCK.search(page.read_text(encoding="utf-8")))


class Manual:
    def __init__(self, scratch):
        self._scratch, self._results = Path(scratch), {}

    def as_run(self, page):
        """The page, with what its commands print today wherever that differs from what it shows."""
        if page not in self._results:
            text, folder = page.read_text(encoding="utf-8"), self._folder(page)
            shutil.rmtree(folder, ignore_errors=True)
            if continues := re.search(r"<!-- continues (\S+) -->", text):
                self.as_run(ROOT / "docs" / continues[1])
                shutil.copytree(self._folder(ROOT / "docs" / continues[1]), folder)
            folder.mkdir(parents=True, exist_ok=True)
            self._results[page] = _BLOCK.sub(lambda block: _block_as_run(block, folder), text)
        return self._results[page]

    def _folder(self, page):
        return self._scratch / page.relative_to(ROOT).with_suffix("")


def _block_as_run(block, folder):
    language, mark, text = block.groups()
    if mark.startswith("file="):
        file = write(folder, mark.removeprefix("file="), text)
        file.chmod(0o755 if text.startswith("#!") else 0o644)
    elif language == "console":
        text = _COMMAND.sub(lambda shown: _command_as_run(*shown.groups(), folder, varies="varies" in mark), text)
    else:
        _run({"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}[language], text, folder)
    return f"```{language} {mark}\n{text}```"


def _command_as_run(command, shown, folder, varies):
    status = re.search(r"# exits with (\d+)$", command)
    printed = _run(["sh", "-ec"], command, folder, int(status[1]) if status else 0)
    printed = _PASSING_NOTICE.sub("", printed).replace(f"{folder}/", "")
    is_fresh = bool(shown) if varies else _without_times(shown) == _without_times(printed)
    return f"$ {command}\n{shown if is_fresh else printed}"


def _run(interpreter, text, folder, status=0):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        [*interpreter, text], cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert done.returncode == status, f"{text}\n{done.stdout}"
    return done.stdout


def _without_times(output):
    """The words of each line, less durations and the timed columns of tables."""
    lines, timed = [], set()
    above = ""
    for line in output.splitlines():
        if re.fullmatch(r"-+(  -+)+", line):
            columns = [above[rule.start() : rule.end()].strip() for rule in re.finditer(r"-+", line)]
            timed = {index - len(columns) for index, header in enumerate(columns) if header.endswith(_TIMED_HEADERS)}
            continue
        words, above = re.sub(r'\d[\d.e-]* s\b|"seconds": [\d.e-]+', "", line).split(), line
        timed = timed if "  " in line else set()
        lines.append([word for index, word in enumerate(words, -len(words)) if index not in timed])
    return lines


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        manual = Manual(scratch)
        for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
            page.write_text(manual.as_run(page), encoding="utf-8")
