// Every test here has the one outcome "12, 0".
import static org.openjdk.jcstress.annotations.Expect.*;

import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.*;

public class Grading {
    @Outcome(id = "1.*", expect = FORBIDDEN, desc = "an equal id comes before a pattern")
    @Outcome(id = {"3, 4", "12, 0"}, expect = ACCEPTABLE_INTERESTING, desc = "base")
    static class Base {}

    @JCStressTest @State
    public static class Inherited extends Base {
        @Actor public void act(II_Result r) { r.r1 = 12; }
    }

    @JCStressTest @State
    @Outcome(expect = ACCEPTABLE, desc = "own default")
    @Outcome(id = "2, 0", expect = FORBIDDEN, desc = "a pattern must match the whole outcome")
    public static class Replaced extends Base {
        @Actor public void act(II_Result r) { r.r1 = 12; }
    }

    @JCStressTest @State @JCStressMeta(Inherited.class)
    public static class Shared {
        @Actor public void act(II_Result r) { r.r1 = 12; }
    }

    @JCStressTest @State @JCStressMeta(Replaced.class)
    @Outcome(id = "\\d++\\Q, \\E(?<!1)0", expect = FORBIDDEN, desc = "own")
    public static class OwnBeforeShared {
        @Actor public void act(II_Result r) { r.r1 = 12; }
    }

    @JCStressTest @State @Outcome(id = "12", expect = ACCEPTABLE)
    public static class Unmatched {
        @Actor public void act(II_Result r) { r.r1 = 12; }
    }
}
