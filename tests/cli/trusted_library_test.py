"""Trusting java.util.concurrent must lose no outcome and invent none, on seeded random programs for each class."""

import json
import os
import random
from dataclasses import dataclass

from support import CliTest

ROUNDS = int(os.environ.get("JMMVM_RANDOM_PROGRAMS", "1"))  # Programs for each class.
FIRST_SEED = int(os.environ.get("JMMVM_FIRST_SEED", "0"))
MOST_EXECUTIONS = 400


@dataclass(frozen=True)
class Subject:
    declaration: str  # Of `it`.
    calls: tuple[str, ...]  # Expressions; {n} is 1 or 2.
    finally_: str = '""'  # What is printed once both threads are done.


MAP = ("it.put({n}, {n})", "it.get({n})", "it.remove({n})", "it.putIfAbsent(1, {n})", "it.merge(1, {n}, Integer::sum)",
       "it.computeIfAbsent({n}, key -> ++plain)", "it.replace(1, {n})", "it.size()", "it.containsKey({n})",
       "it.keySet().iterator().hasNext()")
QUEUE = ("it.offer({n})", "it.poll()", "it.peek()", "it.isEmpty()", "it.size()", "it.iterator().hasNext()")
BLOCKING = (*QUEUE, "it.take()", "act(() -> it.put({n}))", "it.poll(1, MILLISECONDS)")
DEQUE = ("it.offerFirst({n})", "it.offerLast({n})", "it.pollFirst()", "it.pollLast()", "it.peekLast()")
TASKS = ("it.submit(() -> shared = {n}).get()", "it.submit(() -> shared).isDone()", "act(it::shutdown)",
         "act(() -> it.execute(() -> shared += {n}))", "it.isShutdown()")
POOL_END = "end(it) + shared"

SUBJECTS = {
    "HashMap": Subject("Map<Integer, Integer> it = new ConcurrentHashMap<>()", MAP, "it"),
    "SkipList": Subject("Map<Integer, Integer> it = new ConcurrentSkipListMap<>()", MAP, "it"),
    "ArrayQueue": Subject("BlockingQueue<Integer> it = new ArrayBlockingQueue<>(1)", BLOCKING, "it"),
    "LinkedQueue": Subject("BlockingQueue<Integer> it = new LinkedBlockingQueue<>(1)", BLOCKING, "it"),
    "Priorities": Subject("BlockingQueue<Integer> it = new PriorityBlockingQueue<>()", BLOCKING, "it"),
    "Handoff": Subject("BlockingQueue<Integer> it = new SynchronousQueue<>()", BLOCKING),
    "Transfer": Subject("TransferQueue<Integer> it = new LinkedTransferQueue<>()", (*BLOCKING, "it.tryTransfer({n})")),
    "Delays": Subject("BlockingQueue<Due> it = new DelayQueue<>()",
                      ("it.offer(new Due({n}))", "it.poll()", "it.peek()", "it.take()"), "it"),
    "LockFreeQueue": Subject("Queue<Integer> it = new ConcurrentLinkedQueue<>()", QUEUE, "it"),
    "LinkedDeque": Subject("BlockingDeque<Integer> it = new LinkedBlockingDeque<>(1)", (*DEQUE, "it.takeLast()"), "it"),
    "LockFreeDeque": Subject("Deque<Integer> it = new ConcurrentLinkedDeque<>()", DEQUE, "it"),
    "CopyOnWrite": Subject("CopyOnWriteArrayList<Integer> it = new CopyOnWriteArrayList<>(List.of(1))",
                           ("it.add({n})", "it.addIfAbsent({n})", "it.remove((Object) {n})", "it.get(0)",
                            "it.set(0, {n})", "it.toString()"), "it"),
    "Reentrant": Subject("ReentrantLock it = new ReentrantLock()",
                         ("it.tryLock()", "act(it::lock)", "act(it::unlock)", "it.isLocked()",
                          "it.hasQueuedThreads()")),
    "ReadWrite": Subject("ReadWriteLock it = new ReentrantReadWriteLock()",
                         ("it.readLock().tryLock()", "it.writeLock().tryLock()", "act(it.readLock()::unlock)",
                          "act(it.writeLock()::lock)", "act(it.writeLock()::unlock)")),
    "Stamped": Subject("StampedLock it = new StampedLock()",
                       ("it.tryWriteLock() != 0", "it.tryReadLock() != 0", "it.tryUnlockWrite()", "it.tryUnlockRead()",
                        "it.validate(it.tryOptimisticRead())", "act(() -> it.unlockWrite(it.writeLock()))")),
    "Permits": Subject("Semaphore it = new Semaphore(1)",
                       ("it.tryAcquire()", "act(it::acquire)", "act(it::release)", "it.availablePermits()")),
    "Latch": Subject("CountDownLatch it = new CountDownLatch(1)",
                     ("act(it::countDown)", "act(it::await)", "it.getCount()", "it.await(1, MILLISECONDS)")),
    "Barrier": Subject("CyclicBarrier it = new CyclicBarrier(2, () -> shared++)",
                       ("it.await()", "it.await()", "act(it::reset)", "it.getNumberWaiting()", "shared")),
    "Exchange": Subject("Exchanger<Integer> it = new Exchanger<>()", ("it.exchange({n})", "shared++")),
    "Task": Subject("FutureTask<Integer> it = new FutureTask<>(() -> ++shared)",
                    ("act(it::run)", "act(it::run)", "it.get()", "it.cancel(false)", "it.isDone()", "shared")),
    "Stages": Subject("CompletableFuture<Integer> it = new CompletableFuture<>(), next = it.thenApply(x -> x + 1)",
                      ("it.complete({n})", "it.complete({n})", "next.join()", "next.isDone()", "it.getNow(0)",
                       "it.thenAccept(x -> shared = x).isDone()", "it.cancel(false)", "shared")),
    "FixedPool": Subject("ThreadPoolExecutor it = (ThreadPoolExecutor) Executors.newFixedThreadPool(2)",
                         (*TASKS, "it.shutdownNow().size()", "it.getActiveCount()"), POOL_END),
    "BoundedPool": Subject("ExecutorService it = new ThreadPoolExecutor(1, 1, 0, SECONDS, new SynchronousQueue<>())",
                           TASKS, POOL_END),
    "Scheduled": Subject("ExecutorService it = Executors.newScheduledThreadPool(1)", TASKS, POOL_END),
    "Stealing": Subject("ExecutorService it = new ForkJoinPool(1)", TASKS, POOL_END),
}

TEMPLATE = """
import static java.util.concurrent.TimeUnit.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.*;

public class {name} {{
    interface Action {{ void run() throws Exception; }}
    record Due(int rank) implements Delayed {{
        public long getDelay(TimeUnit unit) {{ return 0; }}
        public int compareTo(Delayed other) {{ return rank - ((Due) other).rank; }}
    }}

    static volatile int shared;
    static int plain;
    static {declaration};

    static String act(Action action) throws Exception {{ action.run(); return "done"; }}
    static String end(ExecutorService pool) throws Exception {{
        pool.shutdown();
        return pool.awaitTermination(1, HOURS) + " ";
    }}

    public static void main(String[] args) throws Exception {{
        Object[] mine = new Object[2], theirs = new Object[2];
        Thread child = new Thread(() -> {{ {child} }});
        child.start();
        {main}
        child.join();
        System.out.println(Arrays.toString(mine) + Arrays.toString(theirs) + ({finally_}));
    }}
}}
"""

Outcomes = set[tuple[str, str]]


def program(name: str, subject: Subject, rng: random.Random) -> str:
    def calls(results: str, count: int) -> str:
        return " ".join(f"try {{ {results}[{index}] = {rng.choice(subject.calls).format(n=rng.randint(1, 2))}; }} "
                        f"catch (Exception e) {{ {results}[{index}] = e.getClass().getName(); }}"
                        for index in range(count))

    return TEMPLATE.format(name=name, declaration=subject.declaration, finally_=subject.finally_,
                           child=calls("theirs", 1 if subject.finally_ == POOL_END else rng.randint(1, 2)),
                           main=calls("mine", 1 if subject.finally_ == POOL_END else 2))


class TrustedLibraryTest(CliTest):
    def search(self, name: str, *options: str) -> tuple[Outcomes, bool]:
        """The time limit only ever makes a search incomplete, which the comparison allows for."""
        self.jmmvm_with_any_status("explore", *options, "--time-limit=20", "--json=found.json", "-cp", ".", name)
        report = json.loads((self.folder / "found.json").read_text())
        self.assertNotEqual(report["searches"][0]["stop"], "failed", report["searches"][0])
        return {(each["status"], each["stdout"]) for each in report["outcomes"]}, report["complete"]

    def test_each_class_has_the_same_outcomes_trusted_and_exact(self) -> None:
        sources = {f"{kind}{seed}": program(f"{kind}{seed}", subject, random.Random(f"{kind}{seed}"))
                   for seed in range(FIRST_SEED, FIRST_SEED + ROUNDS) for kind, subject in SUBJECTS.items()}
        self.javac(*(self.write(f"{name}.java", source) for name, source in sources.items()))
        most = f"--max-executions={MOST_EXECUTIONS}"
        compared = 0  # The programs that both kinds of search have exhausted.
        for name, source in sources.items():
            with self.subTest(name):
                searches = {options: self.search(name, *options) for options in (
                    ("--strategy=dpor", most), ("--strategy=stateful", most),
                    ("--library=exact", "--strategy=unreduced", most), ("--library=exact", "--strategy=dpor", most),
                    ("--library=exact", "--strategy=pos", "--max-executions=200"))}
                found = set().union(*(outcomes for outcomes, _ in searches.values()))
                for options, (outcomes, is_complete) in searches.items():
                    if is_complete:
                        self.assertEqual(outcomes, found, f"{options} has missed some in\n{source}")
                compared += len({"--library=exact" in options for options, each in searches.items() if each[1]}) == 2
        self.assertGreater(compared, len(sources) // 3)
