"""Options, help and usage errors that end before any Java code runs."""

import re

from support import JDK, JDK_RELEASE, SAMPLES, CliTest


class HelpTest(CliTest):
    def commands(self) -> list[str]:
        listing = self.jmmvm("--help").stdout.partition("Commands")[2].partition("\n\n")[0]
        return re.findall(r"^  (\w+)", listing, re.MULTILINE)

    def test_each_command_has_short_help_with_examples(self) -> None:
        self.assertLessEqual({"run", "asm", "layout"}, set(self.commands()))
        for command in self.commands():
            with self.subTest(command):
                text = self.jmmvm(command, "--help").stdout
                self.assert_in_order(text, "Usage: jmmvm " + ("" if command == "run" else command), "Example", "--help")
                self.assertLessEqual(len(text.splitlines()), 80)
                self.assertLessEqual(max(map(len, text.splitlines()[:-1])), 120)

    def test_full_help_adds_rare_options_and_flags(self) -> None:
        brief, full = self.jmmvm("-h").stdout, self.jmmvm("--help-all").stdout
        for rare in ["--add-opens", "-XX:BiasedLockingBulkRebiasThreshold=20"]:
            self.assertNotIn(rare, brief)
            self.assertIn(rare, full)

    def test_no_arguments_give_help_on_stderr(self) -> None:
        done = self.jmmvm(status=2)
        self.assertEqual((done.stdout, done.stderr), ("", self.jmmvm("--help").stdout))

    def test_version_names_the_jdk(self) -> None:
        text = self.jmmvm("--version").stdout
        self.assertRegex(text, rf"^jmmvm \d+\.\d+\.\d+\n.*JDK {JDK_RELEASE}\S* in {re.escape(str(JDK))}\n$")
        self.assertEqual(self.jmmvm("-version").stderr, text)


class UsageErrorTest(CliTest):
    def assert_refused(self, cases: dict[str, str]) -> None:
        for arguments, message in cases.items():
            with self.subTest(arguments):
                done = self.jmmvm(*arguments.split(), status=2)
                self.assertIn(message, done.stderr)
                self.assertEqual(done.stdout, "")

    def test_slips_get_the_nearest_name(self) -> None:
        self.assert_refused({
            "--engin=switch Main": "the nearest is --engine",
            "-engine=switch Main": "the nearest is --engine",
            "--classpath out Main": "the nearest is -classpath",
            "-xmx64m Main": "the nearest is -Xmx",
            "-XX:-UseBiasLocking Main": "the nearest is -XX:-UseBiasedLocking",
            "layuot Main": "the nearest is layout",
            "help": "the nearest is --help",
            "asm putfeild": "putfield",
        })

    def test_what_belongs_to_another_command_leads_there(self) -> None:
        self.assert_refused({
            "asm -ea": "is an option of `jmmvm run`",
            "--time-limit=3 Main": "needs a memory model",
            "--max-executions=3 Main":
                "is an option of `jmmvm explore`, `jmmvm test` and `jmmvm stress`, not of `jmmvm run`",
            "explore --trace=memory Main": "--replay=TOKEN\nTry `jmmvm explore --help`.",
            "--memory=all Main": "`jmmvm explore --memory=all`",
            str(SAMPLES / "jcstress" / "StoreBuffering.java"): "`jmmvm explore` and `jmmvm stress` run jcstress tests",
        })

    def test_options_that_do_nothing_are_pointed_out(self) -> None:
        for arguments, notice in [("--trace-file=trace.txt", "do nothing without --trace"),
                                  ("--memory=sc --engine=template", "always runs on the switch interpreter")]:
            self.assertIn(notice, self.jmmvm(*arguments.split(), "Missing", status=1).stderr)

    def test_bad_values_name_the_option_and_what_it_takes(self) -> None:
        self.assert_refused({
            "--engine=fast Main": "--engine=fast: expected mixed, template or switch",
            "--trace=lock Main": "--trace=lock: expected locks, memory, actions, cache or compiler",
            "-cp": "-cp needs a value",
            "-cp out": "name a class",
            "--gc-stress=yes Main": "takes no value",
            "-Xmx64mb Main": "-Xmx64mb: expected a whole number",
            "-Xmx64 Main": "outside the allowed range",
            "-Xmx99999999999t Main": "too large",
            "-Xms64m -Xmx32m Main": "larger than the largest heap",
            "-Xss1k Main": "at least 136k",
            "-XX:UseBiasedLocking Main": "expected -XX:+UseBiasedLocking or -XX:-UseBiasedLocking",
            "-XX:BiasedLockingBulkRebiasThreshold=50 Main": "must be at most",
            "--add-opens java.base Main": "expected MODULE/PACKAGE=TARGET",
        })

    def test_what_would_change_the_program_is_refused_by_name(self) -> None:
        flags = ["-XX:+UseG1GC", "-XX:-UseCompressedOops", "-XX:ObjectAlignmentInBytes=16", "-XX:MaxPermSize=8m",
                 "-XX:SurvivorRatio=4", "-javaagent:agent.jar"]
        self.assert_refused({f"{flag} Main": f"{flag}: not supported: " for flag in flags})

    def test_a_fixed_flag_is_accepted_with_the_value_it_has(self) -> None:
        flags = ["-XX:SurvivorRatio=8", "-XX:ObjectAlignmentInBytes=8", "-XX:+UseCompressedOops"]
        self.assertCountEqual(self.jmmvm("-XX:+PrintCommandLineFlags", *flags, "-version").stdout.split(),
                              ["-XX:+PrintCommandLineFlags", *flags])

    def test_flags_are_reported_with_their_values(self) -> None:
        text = self.jmmvm("-XX:+PrintFlagsFinal", "-Xmx64m", "-XX:+NoSuchFlag", "-XX:+IgnoreUnrecognizedVMOptions",
                          "-version").stdout
        self.assertRegex(text, r"MaxHeapSize += 67108864 +\{command line\}")
        self.assertRegex(text, r"UseBiasedLocking += true +\{default\}")


class JdkSearchTest(CliTest):
    def fake_jdk(self, name: str, version: str) -> str:
        self.write(f"{name}/lib/modules", "")
        self.write(f"{name}/bin/java", "")
        return str(self.write(f"{name}/release", f'IMPLEMENTOR="x"\nJAVA_VERSION="{version}"\n').parent)

    def test_the_option_comes_before_java_home_and_that_before_the_path(self) -> None:
        option, home, on_path = (self.fake_jdk(f"jdk {n}", f"17.0.{n}") for n in (1, 2, 3))
        (self.folder / "java").symlink_to(f"{on_path}/bin/java")
        path = str(self.folder)
        self.assertIn(option, self.jmmvm("--java-home", option, "--version", JAVA_HOME=home, PATH=path).stdout)
        self.assertIn(home, self.jmmvm("--version", JAVA_HOME=home, PATH=path).stdout)
        self.assertIn(on_path, self.jmmvm("--version", JAVA_HOME="", PATH=path).stdout)

    def test_another_version_in_java_home_is_passed_over(self) -> None:
        text = self.jmmvm("--version", JAVA_HOME=self.fake_jdk("new", "22.0.1"), PATH=str(JDK / "bin")).stdout
        self.assertIn(str(JDK), text)

    def test_a_wrong_java_home_option_says_what_to_install(self) -> None:
        for folder, reason in [(self.fake_jdk("old", "1.8.0_392"), "is Java 1.8.0_392"), ("nowhere", "holds no JDK")]:
            errors = self.jmmvm("--java-home", folder, "Main", status=1).stderr
            self.assert_in_order(errors, reason, "openjdk-17-jdk-headless")

    def test_a_source_file_needs_javac(self) -> None:
        self.write("Main.java", "class Main {}")
        errors = self.jmmvm("--java-home", self.fake_jdk("jre", "17"), "Main.java", status=1).stderr
        self.assert_in_order(errors, "bin/javac", "openjdk-17-jdk-headless")
