// Can both actors miss each other's store?
//
//     jmmvm stress samples/jcstress/StoreBuffering.java
//
// On x86 a store waits in its core's store buffer while the load after it goes ahead, so plain fields give 0, 0, which
// no interleaving does. The `lock addl` after a volatile store empties that buffer first. It takes two cores.
import static org.openjdk.jcstress.annotations.Expect.*;

import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.II_Result;

public class StoreBuffering {
    @JCStressTest
    @Outcome(id = {"0, 1", "1, 0"}, expect = ACCEPTABLE, desc = "One actor ran first.")
    @Outcome(id = "1, 1", expect = ACCEPTABLE, desc = "Both stored before either loaded.")
    @Outcome(id = "0, 0", expect = ACCEPTABLE_INTERESTING, desc = "Both loads overtook the stores.")
    @State
    public static class Plain {
        int x, y;

        @Actor
        public void left(II_Result r) {
            x = 1;
            r.r1 = y;
        }

        @Actor
        public void right(II_Result r) {
            y = 1;
            r.r2 = x;
        }
    }

    @JCStressTest
    @Outcome(id = {"0, 1", "1, 0"}, expect = ACCEPTABLE, desc = "One actor ran first.")
    @Outcome(id = "1, 1", expect = ACCEPTABLE, desc = "Both stored before either loaded.")
    @Outcome(id = "0, 0", expect = FORBIDDEN, desc = "Volatile accesses have one total order.")
    @State
    public static class Volatile {
        volatile int x, y;

        @Actor
        public void left(II_Result r) {
            x = 1;
            r.r1 = y;
        }

        @Actor
        public void right(II_Result r) {
            y = 1;
            r.r2 = x;
        }
    }
}
