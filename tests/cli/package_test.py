"""What is installed: the Debian package, `cmake --install`, the man page and the bash completion."""

import gzip
import re

from support import JMMVM, ROOT, SAMPLES, CliTest

BUILD = JMMVM.parent


class PackageTest(CliTest):
    def test_the_package_runs_wherever_it_is_unpacked(self) -> None:
        self.execute("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        [package] = self.folder.glob("jmmvm_*_amd64.deb")
        self.assert_in_order(self.execute("dpkg-deb", "--field", package, "Depends").stdout,
                             "openjdk-17-jdk-headless", "libc6")
        self.execute("dpkg-deb", "--extract", package, "moved here")
        prefix = self.folder / "moved here/usr"
        for path in ["share/man/man1/jmmvm.1.gz", "share/bash-completion/completions/jmmvm",
                     "share/doc/jmmvm/docs/usage.md"]:
            self.assertTrue((prefix / path).is_file(), path)
        for page in (prefix / "share/doc/jmmvm").rglob("*.md"):
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page} links to {target}")
        samples = prefix / "share/jmmvm/samples"
        self.assertEqual({each.name for each in samples.iterdir()}, {each.name for each in SAMPLES.iterdir()})

        link = self.folder / "jmmvm"
        link.symlink_to(prefix / "bin/jmmvm")
        self.assertIn(str(samples), self.execute(link, "--help").stdout)
        self.assertIn(str(samples / "AbaProblem.java"), self.execute(link, "samples/AbaProblem.java", status=1).stderr)
        self.write("Main.java", "class Main { public static void main(String[] args) { System.out.println("
                                "jmmvm.Inspect.class.getProtectionDomain().getCodeSource().getLocation()); } }")
        self.assertIn("/moved%20here/usr/share/jmmvm/", self.execute(link, "Main.java").stdout)

    def test_the_installed_man_page_has_all_that_help_has(self) -> None:
        self.execute("cmake", "--install", BUILD, "--prefix", "prefix")
        help_text = self.execute(self.folder / "prefix/bin/jmmvm", "--help-all").stdout
        source = gzip.decompress((self.folder / "prefix/share/man/man1/jmmvm.1.gz").read_bytes()).decode()
        page = self.execute("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n", stdin=source)
        self.assertEqual(page.stderr, "")
        entries = re.findall(r"^  (\S+)", help_text, re.MULTILINE)
        self.assertLessEqual({"asm", "-cp,", "-XX:-UseBiasedLocking"}, set(entries))
        for entry in entries:
            self.assertIn(entry, page.stdout)


class CompletionTest(CliTest):
    def completions(self, line: str) -> list[str]:
        """Calls the function as bash does, whose second argument is what follows the last space, '=' or ':'."""
        script = 'source "$1"; COMP_POINT=${#COMP_LINE}; _jmmvm "$2" "$3"; echo "${COMPREPLY[@]}"'
        return self.execute("bash", "-c", script, "bash", ROOT / "packaging/jmmvm.bash", JMMVM,
                            re.split("[ =:]", line)[-1], COMP_LINE=line).stdout.split()

    def test_commands_options_and_values(self) -> None:
        self.write("lazy.java", "")
        for line, expected in {
            "jmmvm la": ["layout", "lazy.java"],
            "jmmvm --engine=s": ["switch"],
            "jmmvm --add-o": ["--add-opens="],
            "jmmvm -XX:-UseBi": ["-UseBiasedLocking"],
            "jmmvm asm --syn": ["--syntax=att", "--syntax=intel"],
            "jmmvm asm monitoren": ["monitorenter"],
            "jmmvm asm -ea": [],
            "jmmvm Mai": [],
        }.items():
            with self.subTest(line):
                self.assertEqual(self.completions(line), expected)
