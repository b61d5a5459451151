package jmmvm.junit;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Lists the tests of some classes for {@code jmmvm test}. harness/junit/discovery.cpp is the other side. */
public final class Discovery {
    private Discovery() {}

    /** The arguments: the file to write, and then the classes. Each test is six fields, each ended by a zero. */
    public static void main(String[] args) throws IOException, ReflectiveOperationException {
        List<String> frameworks = new ArrayList<>();
        if (JUnit5.isPresent()) frameworks.add(JUnit5.NAME);
        if (JUnit4.isPresent()) frameworks.add(JUnit4.NAME);
        if (!JUnit5.isPresent() && Reflection.exists("org.junit.jupiter.api.Test")) {
            fail("the class path has JUnit 5's API, but not junit-jupiter-engine with junit-platform-engine");
        }
        if (frameworks.isEmpty()) fail("JUnit is not on the class path; name its jars with -cp");

        try (PrintStream list = new PrintStream(new FileOutputStream(args[0]), false, StandardCharsets.UTF_8)) {
            for (String name : frameworks) {
                Framework framework = Framework.named(name);
                for (String className : List.of(args).subList(1, args.length)) {
                    for (Framework.Test test : testsOf(framework, className)) {
                        list.print(String.join("\0", name, className, test.kind().name(), test.className(), test.name(),
                                test.id(), ""));
                    }
                }
            }
        }
        Runtime.getRuntime().halt(0);  // A static initialiser may have started threads.
    }

    private static List<Framework.Test> testsOf(Framework framework, String className)
            throws ReflectiveOperationException {
        try {
            return framework.discover(Reflection.type(className));
        } catch (ClassNotFoundException | LinkageError e) {
            fail("cannot load " + className + ": " + e);
            return List.of();
        }
    }

    private static void fail(String why) {
        System.err.println(why);
        Runtime.getRuntime().halt(1);
    }
}
