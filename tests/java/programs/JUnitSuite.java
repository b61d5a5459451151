// JUnit 4 runs a suite that uses its runners, rules, timeouts and matchers, and must report every result as on java.
// classpath: /usr/share/java/junit4.jar /usr/share/java/hamcrest.jar
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.contains;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assume.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.*;
import org.junit.experimental.theories.*;
import org.junit.rules.*;
import org.junit.runner.*;
import org.junit.runner.notification.*;
import org.junit.runners.*;

@RunWith(Suite.class)
@Suite.SuiteClasses({JUnitSuite.Basics.class, JUnitSuite.Squares.class, JUnitSuite.Division.class, JUnitSuite.Old.class})
public class JUnitSuite {
    public static class Basics {
        @Rule public final TemporaryFolder folder = new TemporaryFolder();
        @Rule public final TestName name = new TestName();

        @BeforeClass public static void first() { System.out.println("before class"); }
        @AfterClass public static void last() { System.out.println("after class"); }
        @After public void after() { System.out.println("  after " + name.getMethodName()); }

        @Test public void files() throws IOException {
            Path file = Files.writeString(folder.newFile().toPath(), "a\nb\n");
            assertThat(Files.readAllLines(file), contains("a", "b"));
        }

        @Test(expected = ArithmeticException.class) public void expected() { assertEquals(0, 1 / "".length()); }
        @Test public void thrown() { assertThrows(ClassCastException.class, () -> ((String) (Object) 1).length()); }
        @Test public void unequalText() { assertEquals("volatile", "volatill"); }
        @Test public void unequalArrays() { assertArrayEquals(new int[][] {{1, 2}}, new int[][] {{1, 3}}); }
        @Test public void mismatch() { assertThat(1, greaterThan(2)); }
        @Test public void assumption() { assumeTrue(false); }
        @Test(timeout = 50) public void tooSlow() throws InterruptedException { Thread.sleep(Long.MAX_VALUE); }
        @Ignore @Test public void ignored() { Assert.fail(); }
    }

    @RunWith(Parameterized.class)
    public static class Squares {
        @Parameterized.Parameter(0) public int root;
        @Parameterized.Parameter(1) public long square;

        @Parameterized.Parameters(name = "{0} squared is {1}")
        public static List<Object[]> cases() { return List.of(new Object[][] {{0, 0}, {12, 144}, {5, 24}}); }

        @Test public void squares() { assertEquals(square, (long) root * root); }
    }

    @RunWith(Theories.class)
    public static class Division {
        @DataPoints public static final int[] VALUES = {Integer.MIN_VALUE, -7, -1, 0, 3};

        @Theory public void undoesMultiplication(int a, int b) {
            assumeTrue(b != 0);
            assertEquals(a, a / b * b + a % b);
        }
    }

    public static class Old extends junit.framework.TestCase {
        public void testInTheStyleOfJUnit3() { assertEquals(4, 2 + 2); }
    }

    public static void main(String[] args) {
        JUnitCore junit = new JUnitCore();
        junit.addListener(new RunListener() {
            @Override public void testStarted(Description test) { System.out.println(test); }
            @Override public void testIgnored(Description test) { System.out.println("ignored " + test); }
            @Override public void testFailure(Failure failure) { System.out.println("  " + failure.getException()); }
        });
        Result result = junit.run(JUnitSuite.class);
        System.out.printf("%d run, %d failed, %d ignored, %d assumed%n", result.getRunCount(), result.getFailureCount(),
            result.getIgnoreCount(), result.getAssumptionFailureCount());
    }
}
