// Two actors increment a counter, and an arbiter reads it when both are done.
//
//     jmmvm stress samples/jcstress/Increments.java
//
// `count++` is a read and then a write, on a volatile too, so an update can be lost. The last two tests show the two
// ways to share outcomes: a superclass, and @JCStressMeta.
import static org.openjdk.jcstress.annotations.Expect.*;

import java.util.concurrent.atomic.AtomicInteger;
import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.I_Result;

public class Increments {
    @JCStressTest
    @Outcome(id = "1", expect = ACCEPTABLE_INTERESTING, desc = "Both read 0, and one update was lost.")
    @Outcome(id = "2", expect = ACCEPTABLE, desc = "Both updates count.")
    @State
    public static class Volatile {
        volatile int count;

        @Actor
        public void one() {
            count++;
        }

        @Actor
        public void two() {
            count++;
        }

        @Arbiter
        public void total(I_Result r) {
            r.r1 = count;
        }
    }

    @Outcome(id = "2", expect = ACCEPTABLE, desc = "Both updates count.")
    @Outcome(expect = FORBIDDEN, desc = "An update was lost.")
    public static class NothingLost {}

    @JCStressTest
    @State
    public static class Atomic extends NothingLost {
        final AtomicInteger count = new AtomicInteger();

        @Actor
        public void one() {
            count.incrementAndGet();
        }

        @Actor
        public void two() {
            count.incrementAndGet();
        }

        @Arbiter
        public void total(I_Result r) {
            r.r1 = count.get();
        }
    }

    @JCStressTest
    @JCStressMeta(NothingLost.class)
    @State
    public static class Synchronized {
        int count;

        private synchronized void increment() {
            count++;
        }

        @Actor
        public void one() {
            increment();
        }

        @Actor
        public void two() {
            increment();
        }

        @Arbiter
        public void total(I_Result r) {
            r.r1 = count;
        }
    }
}
