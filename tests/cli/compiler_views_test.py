"""What a user is told of the compiler's work: the trace, listings, the notice of a stale loop, and counts of locks."""

import re
from pathlib import Path

from support import JDK_RELEASE, SAMPLES, CliTest

INPUTS = Path(__file__).parent / "compiled"
TOUR = INPUTS / "Tour.java"
FLAGS = INPUTS / "Flags.java"


class TraceTest(CliTest):
    def test_each_optimisation_is_told_with_its_lines(self) -> None:
        trace = self.jmmvm("-Xbatch", "--trace=compiler", TOUR).stderr
        for line in [
            "inlined: Tour::isRunning at Tour.java:26",
            "hoisted: the read of Tour.running at Tour.java:6 is done once, before the loop at Tour.java:26",
            "lock eliminated: at Tour.java:10 (in StringBuffer::append), since no other thread can reach the "
            "StringBuffer made at Tour.java:9",
            "allocation removed: the StringBuffer made at Tour.java:9",
            "lock kept: at Tour.java:3, on a Tour$Account, because it is not made here",
            "locks coarsened: the lock on a Tour$Account is not released between Tour.java:15 (in Tour$Account::add) "
            "and Tour.java:16 (in Tour$Account::add)",
            "barrier removed: the write of Tour.first at Tour.java:20 needs no StoreLoad barrier",
        ]:
            self.assertIn(f"\n  {line}", trace)
        self.assertNotIn("compiled: java.", trace)

    def test_lambdas_go_by_plain_names(self) -> None:
        trace = self.jmmvm("-Xbatch", "--trace=compiler", SAMPLES / "CompiledLocks.java", "20000").stderr
        self.assert_in_order(trace, "inlined: CompiledLocks::local at a lambda of CompiledLocks", "lock eliminated:")
        self.assertNotIn("$$Lambda", trace)

    def test_watched_locks_are_all_kept_and_counted(self) -> None:
        buffer_locks = {17: 150_000, 21: 200_000, 25: 250_000}[JDK_RELEASE]  # A newer toString also calls length.
        for mode in ["-Xcomp", "-Xbatch"]:
            text = self.jmmvm(mode, "--stats=locks", "--trace=compiler", TOUR).stderr
            self.assertIn("compiled: Tour::deposit", text)
            self.assertNotRegex(text, "lock eliminated|locks coarsened")
            self.assertRegex(text, r"\n +100000( +0){7} +0.000 ms  Tour\$Account\n")
            self.assertRegex(text, rf"\n +{buffer_locks}( +0){{7}} +0.000 ms  java.lang.StringBuffer\n")
        self.assertIn("on a StringBuffer, because locks are being watched", text)

    def test_lock_trace_is_the_interpreters(self) -> None:
        def trace(mode: str) -> str:
            text = self.jmmvm(mode, "--trace=locks", "--trace-filter=*Account", SAMPLES / "CompiledLocks.java", "3")
            return re.sub(r"0x\w+", "", text.stderr)

        interpreted = trace("-Xint")
        self.assertIn("biasable -> biased", interpreted)
        self.assertEqual(trace("-Xcomp"), interpreted)


class ListingTest(CliTest):
    def test_listing_has_lines_callers_fields_and_lock_paths(self) -> None:
        listing = self.jmmvm("-Xbatch", "-XX:CompileCommand=print,Tour::deposit", TOUR).stdout
        self.assert_in_order(listing, "== Tour::deposit", "; locks coarsened:", "line 15: account.add(1);",
                             "; in Tour$Account::add, inlined into Tour::deposit", "; enter the lock", "; biased",
                             "; write of Tour$Account.balance", "; leave the lock", "Rare paths:",
                             "slow_path:    ; calls <monitor_enter>", "not_biased:", "lock cmpxchg")
        self.assertEqual(listing.count("; enter the lock"), 1)

    def test_a_method_that_was_only_inlined_is_shown_in_a_caller(self) -> None:
        listing = self.jmmvm("-Xcomp", "-XX:CompileCommand=print,*Account::add", TOUR).stdout
        self.assertEqual(re.findall(r"(?m)^== (\w+::\w+)", listing), ["Tour::deposit"])
        self.assertIn("; in Tour$Account::add, inlined into Tour::deposit", listing)

    def test_a_second_locks_rare_paths_are_not_repeated(self) -> None:
        listing = self.jmmvm("-Xbatch", "-XX:-EliminateLocks", "-XX:CompileCommand=print,Tour::deposit", TOUR).stdout
        self.assertEqual(listing.count("; enter the lock"), 2)
        self.assertEqual(listing.count("; anonymous: write this thread into the header"), 1)
        self.assertRegex(listing, r"not_our_bias_2: +; like not_our_bias\n")


class StaleLoopTest(CliTest):
    def test_racy_loops_are_explained_and_end(self) -> None:
        done = self.jmmvm("-Xbatch", FLAGS, "racy")
        self.assertEqual(done.stdout, "all ended\n")
        notices = {notice.partition('"')[0]: notice for notice in done.stderr.split('jmmvm: thread "')[1:]}
        for thread, (line, variable, fix) in {
            "getter": (24, "`Flags.viaGetter` is still false, but memory now holds true", "declare the field volatile"),
            "element": (25, "an array element is still false", "use an atomic array"),
            "reference": (26, "is still null, but memory now holds \"set\"", "volatile"),
            "list": (27, "`java.util.ArrayList.size` is still 0", "use a thread-safe class"),
            "limit": (28, "`Flags.limit` is still 9223372036854775807, but memory now holds 0", "volatile"),
            "nest": (29, "`Flags.inNest`", "volatile"),
            "lambda": (30, "`Flags.inLambda`", "volatile"),
            "counted": (31, "`Flags.inCounted`", "volatile"),
            "exception": (32, "`Flags.divisor` is still 1", "volatile"),
        }.items():
            with self.subTest(thread):
                self.assert_in_order(notices.get(thread, ""), f"loop at Flags.java:{line}", variable, "hoisted",
                                     "On java", fix)

    def test_loops_that_hide_their_stale_read_end_too(self) -> None:
        for mode in ["-Xbatch", "-Xcomp"]:
            self.assertEqual(self.jmmvm(mode, INPUTS / "HiddenFlags.java").stdout, "all ended\n")

    def test_loops_end_though_their_value_has_come_and_gone(self) -> None:
        done = self.jmmvm("-Xbatch", "--trace=compiler", INPUTS / "Pulses.java")
        self.assertEqual(done.stdout, "all ended\n")
        for field in ("flag state mail level order mode distant limit nested edge train relocked branch "
                      "brief twice items room source unread").split():
            self.assertIn(f"hoisted: the read of Pulses.{field} ", done.stderr)
        for field, stale, missed in [("flag", "false", "true"), ("state", "0", "1"), ("mail", "null", '"letterletter"'),
                                     ("level", "NaN", "1.5"), ("distant", "false", "true")]:
            self.assertEqual(re.findall(f"`Pulses.{field}` is still (.*), but memory has meanwhile held (.*)\\.",
                                        done.stderr), [(stale, missed)])
        notices = {notice.partition('"')[0]: notice for notice in done.stderr.split('jmmvm: thread "')[1:]}
        for thread in ["flag", "brief", "twice", "pair"]:
            self.assertIn("would most likely hang here", notices[thread])
        self.assertIn("run to another exit", notices["distant"])
        self.assertNotIn("empty", notices)

    def test_loops_that_wait_to_catch_a_race_still_can(self) -> None:
        """Whether they do is up to the scheduler, so this looks at their graphs."""
        def last_graphs(flag: str) -> dict[str, str]:
            output = self.jmmvm("-Xbatch", flag, "-XX:PrintIR=Catchers::*", INPUTS / "Catchers.java").stdout
            return dict(re.findall(r"== Catchers::(\w+) after cards ==\n((?:[B ].*\n)*)", output))

        for flag, expected in [("-Xmixed", [1, 2, 2, 2]), ("--stale-loops=hang", [0, 0, 1, 1])]:
            graphs = last_graphs(flag)
            self.assertEqual([graphs["ownWrite"].count("load Catchers.value"),
                              graphs["twoReads"].count("load Catchers.value"),
                              graphs["twoSections"].count("monitor_enter"),
                              graphs["checkThenAct"].count("load Catchers.divisor")], expected)

    def test_the_watch_is_labelled_and_left_out_of_a_loop_that_may_hang(self) -> None:
        def loop(*flags: str) -> str:
            listing = self.jmmvm("-Xbatch", *flags, "-XX:CompileCommand=print,Tour::spin", TOUR).stdout
            self.assertIn("read of Tour.running: hoisted", listing)
            return listing

        self.assertIn("not the program's read, but jmmvm's own watch of Tour.running", loop())
        self.assertNotIn("watch", loop("--stale-loops=hang"))

    def test_ordered_loops_end_by_themselves(self) -> None:
        for mode in ["-Xbatch", "-Xcomp"]:
            done = self.jmmvm(mode, "--stale-loops=hang", "--trace=compiler", FLAGS, "ordered")
            self.assertEqual(done.stdout, "all ended\n")
            self.assertNotIn("exit depends on it", done.stderr)
            for reason in ["Flags.isVolatile .* it is volatile", "Flags.underLock .* the loop enters a lock",
                           "Flags.besideVolatile .* the loop also reads Flags.neverSet",
                           "Flags.besideFence .* the loop has a fence"]:
                self.assertRegex(done.stderr, f"read kept: {reason}")
