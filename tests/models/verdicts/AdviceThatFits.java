// check: --races {} checkThenLock => exit 66; says hold .* too; omits double-checked
// check: --memory=jmm {} wrongValue => exit 1; says `AdviceThatFits.count` = 1. No thread; omits volatile
// check: --memory=jmm {} list => exit 1; says java.util.concurrent; omits declare the field
// check: --memory=sc {} timer => exit 1; says Call cancel\(\) on the Timer
// check: --races {} stream => exit 66; says java.util.ArrayList is not thread-safe
// check: explore {} tasks => exit 1; says found 2 failures
// check: explore {} name => complete; outcomes old | new
// check: --races {} builder => exit 66; says DateTimeFormatterBuilder is not thread-safe
// Each explanation must lead to a fix that works.

import java.time.format.DateTimeFormatterBuilder;
import java.util.*;
import java.util.concurrent.*;
import java.util.stream.IntStream;

public class AdviceThatFits {
    static final List<Integer> list = new ArrayList<>(1000);
    static int count;
    static volatile boolean coin;

    static void beside(Runnable first, Runnable second) throws InterruptedException {
        new Thread(first).start();
        Thread.sleep(10);
        second.run();
    }

    static void countOnce() {
        if (count < 1) {
            synchronized (list) {
                count++;
            }
        }
    }

    public static void main(String[] args) throws Exception {
        DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder();
        switch (args[0]) {
            case "checkThenLock" -> beside(AdviceThatFits::countOnce, AdviceThatFits::countOnce);
            case "wrongValue" -> beside(() -> { while (count != 5) { } }, () -> count = 1);
            case "list" -> beside(() -> { while (list.isEmpty()) { } }, () -> list.add(1));
            case "builder" -> beside(() -> builder.appendLiteral('a'), () -> builder.appendLiteral('b'));
            case "stream" -> IntStream.range(0, 400).boxed().parallel().forEach(list::add);
            case "timer" -> new Timer();
            case "name" -> {
                Thread named = new Thread(() -> System.out.println(Thread.currentThread().getName()), "old");
                named.start();
                named.setName("new");
            }
            default -> {
                FutureTask<?> task = new FutureTask<>(() -> {
                    if (coin) throw new IllegalStateException();
                    throw new ArithmeticException();
                });
                new Thread(task).start();
                coin = true;
                task.get();
            }
        }
    }
}
