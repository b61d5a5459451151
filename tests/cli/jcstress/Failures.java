// Tests that do not simply return.
import static org.openjdk.jcstress.annotations.Expect.*;

import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.*;

public class Failures {
    @State @Outcome(expect = ACCEPTABLE)
    static class Anything {}

    @JCStressTest
    public static class ActorThrows extends Anything {
        static int samples;
        @Actor public void act(I_Result r) { assert samples++ % 2 == 0 : "odd"; }
        @Actor public void other() {}
    }

    @JCStressTest
    public static class ArbiterThrows extends Anything {
        @Actor public void act() {}
        @Arbiter public void read(I_Result r) { r.r1 /= r.r1; }
    }

    @JCStressTest
    public static class ConstructorThrows extends Anything {
        int x = Integer.parseInt("x");
        @Actor public void act(I_Result r) {}
        @Actor public void other() {}
    }

    @JCStressTest(Mode.Termination)
    public static class SignalThrows extends Anything {
        @Actor public synchronized void act() throws InterruptedException { wait(); }
        @Signal public void signal() { notify(); }
    }

    @JCStressTest
    public static class Exits extends Anything {
        @Actor public void act(I_Result r) { System.exit(0); }
    }

    @JCStressTest
    public static class Hangs extends Anything {
        @Actor public void act(I_Result r) throws InterruptedException { Thread.currentThread().join(); }
        @Actor public void other() {}
    }

    @JCStressTest(Mode.Termination)
    public static class NeverEnds extends Anything {
        @Actor public void act() { while (true) {} }
        @Signal public void signal() {}
    }

    // Leaves a file once some samples have been counted.
    @JCStressTest
    public static class Announces extends Anything {
        static int samples;
        @Actor public void act() {}
        @Arbiter public void read(I_Result r) throws java.io.IOException {
            if (++samples == 10) new java.io.File("sampled").createNewFile();
        }
    }
}
