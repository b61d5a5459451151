"""The search on programs that need sampling, remembered states, or what Java allows besides."""

import json
import re
from typing import Any

from support import CliTest, main_class

IMPORTS = "import java.util.*; import java.util.concurrent.*; import java.util.concurrent.atomic.*; " \
          "import java.util.concurrent.locks.*;"


class SearchTest(CliTest):
    def explore(self, body: str, *options: str, fields: str = "", status: int = 0) -> tuple[str, dict[str, Any]]:
        self.write("Main.java", main_class("Main", body, IMPORTS).replace("{", "{ " + fields, 1))
        done = self.jmmvm("explore", "--time-limit=100", "--json=found.json", *options, "Main.java", status=status)
        return done.stdout, json.loads((self.folder / "found.json").read_text())

    def outputs(self, body: str, *options: str, fields: str = "") -> list[str]:
        return [each["stdout"].strip() for each in self.explore(body, *options, fields=fields)[1]["outcomes"]]

    def test_a_late_reader_among_a_hundred_writers_is_found_and_shrunk(self) -> None:
        text, report = self.explore("""
            for (int i = 0; i < 100; i++) new Thread(() -> { announced = true; payload = "ready"; }).start();
            new Thread(() -> { if (announced) payload.length(); }).start();""", "--fail-fast", "--memory=sc",
                                    fields="static volatile boolean announced; static volatile String payload;",
                                    status=1)
        self.assertEqual(report["searches"][0]["stop"], "fail-fast")
        token = re.findall(r"--replay=(\w+)", text)[0]
        self.assertIn("NullPointerException", self.jmmvm(f"--replay={token}", "Main.java").stderr)

    def test_a_crowd_is_held_between_two_locks_and_left_out_of_the_story(self) -> None:
        text, _ = self.explore("""
            for (int i = 0; i < 60; i++) new Thread(() -> {
                synchronized (ONE) { first = 1; }
                synchronized (TWO) { second = 1; }
            }).start();
            new Thread(() -> {
                synchronized (ONE) { if (first == 0) return; }
                synchronized (TWO) { assert second == 1; }
            }).start();""", "--fail-fast", status=1,
                               fields="static int first, second; static Object ONE = new Object(), TWO = new Object();")
        story = text.partition("THROWS AssertionError")
        self.assertTrue(story[1], text)
        self.assertEqual(story[0].count("write Main.first = 1"), 1, text)

    def test_a_sampled_failure_is_shrunk_to_the_switches_that_it_needs(self) -> None:
        text, _ = self.explore("""
            Runnable work = () -> { for (int i = 0; i < 10; i++) total++; };
            Thread other = new Thread(work); other.start(); work.run(); other.join();
            assert total == 20;""", "--strategy=random", "--fail-fast", "--memory=sc",
                               fields="static volatile int total;", status=1)
        self.assertLessEqual(text.count("2: Runnable work"), 5)

    def test_a_thousand_threads_are_sampled(self) -> None:
        _, report = self.explore("""
            Thread[] all = new Thread[1000];
            for (int i = 0; i < all.length; i++) (all[i] = new Thread(Main::add)).start();
            for (Thread each : all) each.join();
            System.out.println(total);""", "--strategy=pos", "--max-executions=2",
                                 fields="static int total; static synchronized void add() { total++; }", status=3)
        self.assertEqual([each["stdout"] for each in report["outcomes"]], ["1000\n"])

    def test_states_are_remembered(self) -> None:
        _, report = self.explore("""
            Thread other = new Thread(Main::add); other.start(); add(); other.join(); System.out.println(total);""",
                                 fields="""static int total; static void add() {
                                     for (int i = 0; i < 15; i++) synchronized (Main.class) { total++; } }""")
        self.assertEqual([each["stdout"] for each in report["outcomes"]], ["30\n"])
        self.assertLess(report["searches"][0]["states"], 5_000)  # The lock can be taken in 155 million orders.

    def test_states_that_differ_only_in_what_was_printed_are_apart(self) -> None:
        self.assertEqual(len(self.outputs("""
            Thread other = new Thread(() -> { System.out.print("a"); System.out.print("b"); });
            other.start(); System.out.print("c"); System.out.print("d"); other.join();""", "--strategy=stateful")), 6)

    def test_a_cycle_of_states_proves_nothing(self) -> None:
        text, _ = self.explore("""
            new Thread(() -> { while (true) if (!turn) turn = true; }).start();
            while (true) if (turn) turn = false;""", "--strategy=stateful", "--memory=sc",
                               fields="static volatile boolean turn;", status=3)
        self.assertIn("may go on for ever", text)

    def test_workers_are_not_interchangeable_once_a_task_asks_for_its_thread(self) -> None:
        found = self.outputs("""
            ExecutorService pool = Executors.newFixedThreadPool(2);
            Future<?> one = pool.submit(() -> { }), two = pool.submit(() -> { });
            one.get(); two.get();
            System.out.println(pool.submit(() -> Thread.currentThread().getName()).get());
            pool.shutdown();""", "--strategy=stateful")
        self.assertEqual(found, ["pool-1-thread-1", "pool-1-thread-2"])

    def test_a_worker_is_not_free_yet_when_its_future_is_done(self) -> None:
        text, _ = self.explore("""
            ExecutorService pool = new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new SynchronousQueue<>());
            try { pool.submit(() -> { }).get(); pool.submit(() -> { }).get(); } finally { pool.shutdown(); }""",
                               status=1)
        self.assert_in_order(text, "RejectedExecutionException", "It trusted", "thread pools")

    def test_a_map_s_size_may_lag_behind_its_entries(self) -> None:
        self.assertEqual(self.outputs("""
            Map<Integer, Integer> map = new ConcurrentHashMap<>();
            new Thread(() -> map.put(1, 1)).start();
            System.out.println(map.containsKey(1) ? map.size() : -1);"""), ["-1", "0", "1"])

    def test_a_stage_may_be_run_by_a_thread_that_adds_another(self) -> None:
        self.assertEqual(self.outputs("""
            CompletableFuture<Integer> first = new CompletableFuture<>(), next = first.thenApply(x -> x);
            new Thread(() -> first.thenRun(() -> { })).start();
            first.complete(1);
            System.out.println(next.isDone());"""), ["false", "true"])

    def test_calls_of_a_map_are_shown_with_their_arguments(self) -> None:
        text, _ = self.explore("""
            Map<String, Long> map = new ConcurrentHashMap<>();
            new Thread(() -> map.put("key", 7L)).start();
            assert map.get("key") == null;""", status=1)
        self.assert_in_order(text, 'call ConcurrentHashMap.put("key", 7)', 'call ConcurrentHashMap.get("key")')

    def test_a_thread_that_walks_a_ring_is_stuck(self) -> None:
        node = "static class Node { Node next; } static void walk(Node at) { while (at != null) at = at.next; }"
        ring = "Node a = new Node(), b = new Node(), c = new Node(); a.next = b; b.next = c; c.next = a;"
        for walk in ("walk(a);", "new Thread(() -> walk(a)).start();"):
            self.assertIn("Failure: stuck", self.explore(ring + walk, fields=node, status=1)[0])

    def test_each_kind_of_wait_may_end_spuriously(self) -> None:
        fields = """static volatile boolean done; static final Object monitor = new Object();
                    static final Lock lock = new ReentrantLock(); static final Condition ready = lock.newCondition();"""
        for wake, wait in (("synchronized (monitor) { done = true; monitor.notify(); }",
                            "synchronized (monitor) { %s (!done) monitor.wait(); assert done; }"),
                           ("lock.lock(); done = true; ready.signal(); lock.unlock();",
                            "lock.lock(); try { %s (!done) ready.await(); assert done; } finally { lock.unlock(); }"),
                           ("done = true; LockSupport.unpark(main);", "%s (!done) LockSupport.park(); assert done;")):
            with self.subTest(wait):
                body = f"Thread main = Thread.currentThread(); new Thread(() -> {{ {wake} }}).start(); {wait}"
                self.assertIn("--spurious tries that too", self.explore(body % "if", fields=fields)[0])
                text, _ = self.explore(body % "if", "--spurious", fields=fields, status=1)
                self.assertIn("wakes up spuriously", text)
                self.explore(body % "while", "--spurious", fields=fields)

    def test_a_weak_cas_may_fail_spuriously_but_not_for_ever(self) -> None:
        self.assertEqual(self.outputs("""
            AtomicInteger cell = new AtomicInteger();
            int tries = 1;
            while (!cell.weakCompareAndSetVolatile(0, 1)) tries++;
            System.out.println(tries);""", "--spurious"), ["1", "2", "3"])

    def test_which_timeouts_expire(self) -> None:
        body = """CountDownLatch done = new CountDownLatch(1); new Thread(done::countDown).start();
                  System.out.println(done.await(%d, TimeUnit.SECONDS));"""
        self.assertEqual(self.outputs(body % 1), ["false", "true"])
        self.assertEqual(self.outputs(body % 1, "--timeouts=last"), ["true"])
        self.assertEqual(self.outputs(body % 60), ["true"])
        self.assertEqual(self.outputs(body % 60, "--timeouts=all"), ["false", "true"])

    def test_a_failure_after_written_files_says_so(self) -> None:
        text, _ = self.explore("""
            Thread other = new Thread(() -> flag = true); other.start();
            boolean seen = flag; other.join();
            if (!new java.io.File("made").createNewFile()) throw new IllegalStateException();""",
                               fields="static volatile boolean flag;", status=1)
        self.assertIn("An earlier execution's files may have caused this", text)
