// The forms that a test may take. Each has outcomes that no schedule changes.
package shapes;

import static org.openjdk.jcstress.util.UnsafeHolder.UNSAFE;
import static org.openjdk.jcstress.annotations.Expect.*;

import org.openjdk.jcstress.annotations.*;
import org.openjdk.jcstress.infra.results.*;

public class Shapes {
    @Outcome(expect = ACCEPTABLE)
    static class Anything {}

    @JCStressTest @State
    public static class EveryType extends Anything {
        @Actor public void act(ZBCSIJFDL_Result r) {
            r.r1 = true; r.r2 = -1; r.r3 = '中'; r.r4 = -2; r.r5 = 3; r.r6 = 1L << 40; r.r7 = 0.1f; r.r8 = Double.NaN;
            r.r9 = java.util.List.of("a");
        }
    }

    @State
    public static class Box { int value = 3; }

    @JCStressTest @Description("State 与 test") @Ref("JLS 17.4") @Ref("JLS 17.5")
    public static class SeparateState extends Anything {
        final int step = Integer.parseInt("4");
        @Actor long act(Box box) { return box.value += step; }
        @Arbiter public static void read(I_Result r, Box box) { r.r1 = box.value; }
    }

    @Result
    public static class Bracketed {
        private int value;
        @Override public String toString() { return "<" + value + ">"; }
    }

    @JCStressTest @State
    public static class OwnResult extends Anything {
        @Actor public void act(Bracketed r) { r.value = 5; }
    }

    @Result
    public static class Pair { public int number; public String text; }

    @JCStressTest @State
    public static class OwnResultWithoutText extends Anything {
        @Actor public void act(Pair r) { r.number++; }
    }

    // Each waits for the one after it, so they must all run at once, however few cores there are.
    @JCStressTest @State
    public static class SixActorsInAChain extends Anything {
        volatile int turn;
        void take(int mine) { while (turn != mine) Thread.yield(); turn++; }
        @Actor public void a() { take(5); }
        @Actor public void b() { take(4); }
        @Actor public void c() { take(3); }
        @Actor public void d() { take(2); }
        @Actor public void e() { take(1); }
        @Actor public void f() { take(0); }
        @Arbiter public void read(I_Result r) { r.r1 = turn; }
    }

    @JCStressTest @State
    public static class ChangingObject extends Anything {
        static final StringBuilder TEXT = new StringBuilder();
        static int samples;
        @Actor public void act() {}
        @Arbiter public void read(L_Result r) { r.r1 = TEXT.replace(0, 4, samples++ % 2 == 0 ? "even" : "odd"); }
    }

    @JCStressTest(Mode.Termination)
    public static class Interrupted extends Anything {
        @Actor public void act() { while (!Thread.interrupted()) java.util.concurrent.locks.LockSupport.park(); }
        @Signal public void signal(Thread actor) { actor.interrupt(); }
    }

    @JCStressTest @State
    public static class WithJcstressHelpers extends Anything {
        @sun.misc.Contended @jdk.internal.vm.annotation.Contended int x;
        @Actor public void act(I_Result r) {
            UNSAFE.fullFence();
            boolean isValue = r.equals(new I_Result()) && r.hashCode() == new I_Result().hashCode() && !r.equals("0");
            r.r1 = isValue && r.toString().equals("0") ? 1 : -1;
        }
    }
}
