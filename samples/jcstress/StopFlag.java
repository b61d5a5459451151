// Does a loop on a flag end once another thread sets it?
//
//     jmmvm stress --compare samples/jcstress/StopFlag.java
//
// With a plain flag it need not, because a compiler may read the field only once. An interpreter reads it every time,
// so Plain terminates until it is compiled, and then goes STALE.
import static org.openjdk.jcstress.annotations.Expect.*;

import org.openjdk.jcstress.annotations.*;

public class StopFlag {
    @JCStressTest(Mode.Termination)
    @Outcome(id = "TERMINATED", expect = ACCEPTABLE, desc = "The worker saw the flag.")
    @Outcome(id = "STALE", expect = ACCEPTABLE_INTERESTING, desc = "Nothing makes the worker read again.")
    @State
    public static class Plain {
        boolean stop;

        @Actor
        public void worker() {
            while (!stop) {}
        }

        @Signal
        public void signal() {
            stop = true;
        }
    }

    @JCStressTest(Mode.Termination)
    @Outcome(id = "TERMINATED", expect = ACCEPTABLE, desc = "The worker saw the flag.")
    @Outcome(id = "STALE", expect = FORBIDDEN, desc = "A volatile write becomes visible.")
    @State
    public static class Volatile {
        volatile boolean stop;

        @Actor
        public void worker() {
            while (!stop) {}
        }

        @Signal
        public void signal() {
            stop = true;
        }
    }
}
