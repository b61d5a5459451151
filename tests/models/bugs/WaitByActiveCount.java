// finds: none
// memory: sc
// The idiom of many tutorials.

import java.util.concurrent.atomic.AtomicInteger;

public class WaitByActiveCount {
    static final AtomicInteger count = new AtomicInteger();

    public static void main(String[] args) throws Exception {
        int before = Thread.activeCount();
        for (int i = 0; i < 2; i++) new Thread(count::incrementAndGet).start();
        while (Thread.activeCount() > before) Thread.yield();
        assert count.get() == 2;
    }
}
