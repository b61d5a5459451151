// Tests that compile, but cannot be run.
import static org.openjdk.jcstress.annotations.Expect.*;

import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.*;

public class Malformed {
    @JCStressTest @State
    public static class NoActor {}

    @JCStressTest
    public static class NoState { @Actor public void act(I_Result r) {} }

    @JCStressTest @State
    public static class NoResult { @Actor public void act() {} }

    @JCStressTest @State
    public static class TwoResults { @Actor public void act(I_Result r, J_Result s) {} }

    @JCStressTest @State
    public static class OddParameter { @Actor public void act(String s) {} }

    @JCStressTest @State
    public static class PrivateActor { @Actor private void act(I_Result r) {} }

    @JCStressTest @State
    public class NotStatic { @Actor public void act(I_Result r) {} }

    @JCStressTest @State @Outcome(id = "(1", expect = ACCEPTABLE)
    public static class BadPattern { @Actor public void act(I_Result r) {} }

    @JCStressTest(Mode.Termination)
    public static class NoSignal { @Actor public void act() {} }

    @JCStressTest @State
    public static class StraySignal { @Actor public void act(I_Result r) {} @Signal public void signal() {} }
}
