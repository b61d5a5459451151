// Can a reader see the flag, but not the data that was written before it?
//
//     jmmvm stress --compare samples/jcstress/MessagePassing.java
//
// Java allows it unless the flag is volatile. x86 keeps stores in order, and loads too, and jmmvm's compiler has no
// reason to swap these, so no sampling shows it here: a test that passes on one machine proves nothing about the program.
import static org.openjdk.jcstress.annotations.Expect.*;

import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.ZI_Result;

public class MessagePassing {
    @JCStressTest
    @Outcome(id = "false, (0|42)", expect = ACCEPTABLE, desc = "The reader came too early.")
    @Outcome(id = "true, 42", expect = ACCEPTABLE, desc = "The message arrived.")
    @Outcome(id = "true, 0", expect = ACCEPTABLE_INTERESTING, desc = "The flag overtook the data.")
    @State
    public static class Plain {
        int data;
        boolean ready;

        @Actor
        public void writer() {
            data = 42;
            ready = true;
        }

        @Actor
        public void reader(ZI_Result r) {
            r.r1 = ready;
            r.r2 = data;
        }
    }

    @JCStressTest
    @Outcome(id = "false, (0|42)", expect = ACCEPTABLE, desc = "The reader came too early.")
    @Outcome(id = "true, 42", expect = ACCEPTABLE, desc = "The message arrived.")
    @Outcome(id = "true, 0", expect = FORBIDDEN, desc = "The flag's write happens before its read.")
    @State
    public static class Volatile {
        int data;
        volatile boolean ready;

        @Actor
        public void writer() {
            data = 42;
            ready = true;
        }

        @Actor
        public void reader(ZI_Result r) {
            r.r1 = ready;
            r.r2 = data;
        }
    }
}
