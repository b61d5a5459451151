"""Runs clang-tidy on C++ sources, many to a translation unit.

Nearly all of clang-tidy's time goes into the system headers, which a batch pays for once. The sources are joined end to
end rather than included, because some checks look at the main file only.
"""

import argparse
import bisect
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

BATCH_SIZE = 48
# A macro directive makes readability-duplicate-include forget the includes before it.
SEPARATOR = "#undef END_OF_SOURCE\n"

UNNAMED_NAMESPACE = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.M | re.S)
# clang-format indents everything but the declarations at namespace scope.
DECLARATION = re.compile(r"^(?:template <.*> )?(?:\[\[.*?\]\] )*(?:(?:struct|class|union|enum(?: class)?) (\w+) [{:f]"
                         r"|(?!using namespace|using enum)\w[^=({\n]*? (\w+)(?:[({;[]| =))", re.M)
DIAGNOSTIC = re.compile(r"^(?=(?:\S.*:\d+:\d+: )?(?:fatal error|error|warning): )", re.M)


@cache
def text_of(file: Path) -> str:
    return file.read_text().removesuffix("\n") + "\n"


def declared_in(text: str) -> frozenset[str]:
    return frozenset(type_name or name for type_name, name in DECLARATION.findall(text))


@cache
def header_names(header: Path) -> frozenset[str]:
    return declared_in(text_of(header))


@cache
def includes_of(file: Path) -> list[Path]:
    names = re.findall(r'^#include "(.*)"', text_of(file), re.M)
    return [path for path in map(Path, names) if path.is_file()]


@dataclass(frozen=True)
class Source:
    path: Path
    private_names: frozenset[str]
    included_names: frozenset[str]

    @staticmethod
    def scan(path: Path) -> "Source":
        files = [path]
        for file in files:
            files += [header for header in includes_of(file) if header not in files]
        return Source(path, declared_in("".join(UNNAMED_NAMESPACE.findall(text_of(path)))),
                      frozenset[str]().union(*map(header_names, files[1:])))

    def is_disturbed_by(self, other: "Source") -> bool:
        """A guess, which only saves time: the compiler finds the clashes that it misses."""
        return any(name in other.private_names or (name in other.included_names and name not in self.included_names)
                   for name in self.private_names)


def split_into_batches(paths: list[Path]) -> list[list[Path]]:
    batches: list[list[Source]] = []
    for source in map(Source.scan, paths):
        for batch in batches:
            if len(batch) < BATCH_SIZE and not any(source.is_disturbed_by(other) or other.is_disturbed_by(source)
                                                   for other in batch):
                batch.append(source)
                break
        else:
            batches.append([source])
    return [[source.path for source in batch] for batch in batches]


def compile_flags(build: Path) -> dict[Path, tuple[str, ...]]:
    """Without GCC's precompiled header, which Clang cannot read, and which would hide a missing include."""
    return {Path(entry["file"]).resolve():
            tuple(shlex.split(re.sub(r" -Winvalid-pch -include \S+| -[oc] .*", "", entry["command"]))[1:])
            for entry in json.loads((build / "compile_commands.json").read_text())}


@dataclass(frozen=True)
class Linter:
    program: str
    build: Path
    flags: dict[Path, tuple[str, ...]]

    def batches(self, paths: list[Path]) -> list[list[Path]]:
        """A source under a .clang-tidy of its own stays alone, since a batch has the configuration of the root."""
        groups: dict[object, list[Path]] = defaultdict(list)
        for path in paths:
            own_checks = any((folder / ".clang-tidy").exists() for folder in path.parents[:-1])
            groups[path if own_checks else self.flags[path.resolve()]].append(path)
        batches = [batch for group in groups.values() for batch in split_into_batches(group)]
        return sorted(batches, key=len, reverse=True)

    def run(self, unit: Path, like: Path) -> list[str]:
        command = [self.program, "--quiet", str(unit.resolve()), "--", *self.flags[like.resolve()], "-ferror-limit=0"]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
        findings = [finding for finding in DIAGNOSTIC.split(done.stdout) if finding.strip()]
        if done.returncode < 0 or (done.returncode > 0 and not findings):
            findings.append(f"error: {self.program} failed on {unit} [clang-diagnostic-error]\n{done.stderr}")
        return findings

    def run_joined(self, batch: list[Path]) -> list[str]:
        """The findings, with their places translated back to the sources."""
        texts = [text_of(path) + SEPARATOR for path in batch]
        starts = [0]
        for text in texts:
            starts.append(starts[-1] + text.count("\n"))

        def translate(place: re.Match[str]) -> str:
            index = min(bisect.bisect_left(starts, int(place[1])), len(batch)) - 1
            return f"{batch[index].resolve()}:{int(place[1]) - starts[index]}:"

        with tempfile.NamedTemporaryFile("w", suffix=".cpp", prefix="tidy-", dir=self.build) as unit:
            unit.write("".join(texts))
            unit.flush()
            findings = self.run(Path(unit.name), batch[0])
        # The margins of the quoted lines hold the unit's line numbers.
        findings = [re.sub(r"^ *\d+ \|", "      |", finding, flags=re.M) for finding in findings]
        return [re.sub(re.escape(unit.name) + r":(\d+):", translate, finding) for finding in findings]

    def check(self, batch: list[Path]) -> list[str]:
        """Sources that do not compile together, or share a finding, are checked again apart."""
        if len(batch) <= 1:
            return [finding for path in batch for finding in self.run(path, path)]
        findings = self.run_joined(batch)
        clashing: set[Path] = set()
        for finding in findings:
            named = sorted((path for path in batch if f"{path.resolve()}:" in finding), key=batch.index)
            if len(named) > 1 or "[clang-diagnostic-error]" in finding:
                clashing.update(named[-1:] or batch[len(batch) // 2:])
        if not clashing:
            return findings
        apart = [path for path in batch if path in clashing]
        print("tidy: checking apart:", *apart, file=sys.stderr)
        rest = [path for path in batch if path not in clashing]
        parts = [rest, apart] if rest else [[path] for path in apart]
        return [finding for part in parts for finding in self.check(part)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clang-tidy", required=True, help="the program to run")
    parser.add_argument("--build", type=Path, required=True, help="the build folder, below the current one")
    parser.add_argument("sources", type=Path, nargs="+", help="paths from the current folder, the project's root")
    options = parser.parse_args()
    build = options.build.resolve()
    linter = Linter(options.clang_tidy, build, compile_flags(build))
    unknown = [str(path) for path in options.sources if path.resolve() not in linter.flags]
    if unknown:
        parser.error(f"the build does not compile {', '.join(unknown)}")

    reported: set[str] = set()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for findings in pool.map(linter.check, linter.batches(options.sources)):
            for finding in findings:
                headline = finding.partition("\n")[0]  # A header's findings come from every batch that includes it.
                if headline not in reported:
                    reported.add(headline)
                    print(finding, end="", flush=True)
    return 1 if reported else 0


if __name__ == "__main__":
    sys.exit(main())
