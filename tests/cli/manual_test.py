"""Keeps the manual true: runs the commands on its pages and compares their output with what the pages show.

tests/README.md says how a page writes a command and its output.
"""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from support import JMMVM, ROOT, SAMPLES, CliTest

README = ROOT / "README.md"
COURSE = ROOT / "docs" / "lessons" / "README.md"
LESSONS = sorted(set(COURSE.parent.glob("*.md")) - {COURSE})
REFERENCE = sorted((ROOT / "docs").glob("*.md"))

COMMAND = re.compile(r"(?:jmmvm|build/jmmvm|\./dev run) (.*)")


@dataclass(frozen=True)
class Example:
    command: str
    shown: list[str]

    @property
    def status(self) -> int:
        stated = re.search(r"#.*exit status (\d+)", self.command)
        return int(stated[1]) if stated else 0


def examples(page: Path) -> Iterator[Example]:
    for language, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8")):
        if language == "console":
            for transcript in re.split(r"(?m)^\$ ", block)[1:]:
                command, *shown = transcript.splitlines()
                yield Example(command, shown)
        # The reference pages also have commands for programs of the reader's own.
        elif language == "sh" and page not in REFERENCE:
            yield from (Example(line, ["..."]) for line in block.splitlines() if COMMAND.match(line))


def significant(lines: list[str]) -> list[str]:
    """Drops blank lines and the widths of columns, which follow from their contents."""
    return [" ".join(line.split()) for line in lines if line.strip()]


def line_pattern(line: str) -> str:
    if line == "...":
        return r"(?:.*\n)*?"
    return re.escape(line).replace(re.escape("..."), ".*").replace("TOKEN", r"(?P<token>\w+)") + r"\n"


class ManualTest(CliTest):
    token = ""

    def check(self, example: Example) -> None:
        command = COMMAND.match(example.command)
        assert command, "only jmmvm's own commands can be checked"
        arguments = shlex.split(command[1].replace("TOKEN", self.token), comments=True)
        # A terminal shows both streams, in the order in which they were written.
        output = self.execute("sh", "-c", 'exec "$@" 2>&1', "sh", JMMVM, *arguments, status=example.status).stdout
        text = "".join(line + "\n" for line in significant(output.splitlines()))

        # The pattern grows a line at a time, so that a failure names the first line that is wrong.
        pattern = ""
        for line in significant(example.shown):
            pattern += line_pattern(line)
            self.assertTrue(re.match(pattern, text), f"the page shows\n{line}\nbut the output is\n{output}")
        match = re.fullmatch(pattern, text)
        assert match, f"the output goes on after what the page shows:\n{output}"
        self.token = match.groupdict().get("token", self.token)

    def test_commands_print_what_the_pages_show(self) -> None:
        (self.folder / "samples").symlink_to(SAMPLES)
        for page in [README, *LESSONS, *REFERENCE]:
            for example in examples(page):
                with self.subTest(page.name, command=example.command):
                    self.check(example)

    def test_readme_and_each_lesson_show_output(self) -> None:
        for page in [README, *LESSONS]:
            self.assertTrue(any(example.shown != ["..."] for example in examples(page)), page)

    def test_every_page_is_listed(self) -> None:
        for index, pages in [(README, REFERENCE), (COURSE, LESSONS)]:
            for page in pages:
                self.assertIn(f"]({page.relative_to(index.parent)})", index.read_text(encoding="utf-8"))

    def test_links_lead_somewhere(self) -> None:
        for page in [README, COURSE, ROOT / "tests" / "README.md", *LESSONS, *REFERENCE]:
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
                with self.subTest(page.name, link=path, anchor=anchor):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
                        self.assertIn(anchor, [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings])
