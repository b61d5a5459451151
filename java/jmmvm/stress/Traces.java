package jmmvm.stress;

/** Stack traces that end where the test's own code does. */
final class Traces {
    private static final int MOST_FRAMES = 12;
    private static final int MOST_CAUSES = 4;

    private Traces() {}

    static String of(Throwable thrown) {
        StringBuilder text = new StringBuilder();
        for (int depth = 0; thrown != null && depth <= MOST_CAUSES; depth++, thrown = thrown.getCause()) {
            StackTraceElement[] frames = thrown.getStackTrace();
            append(text.append(depth == 0 ? "" : "Caused by: ").append(thrown), frames, framesOfTest(frames));
        }
        return text.toString();
    }

    /** Empty unless the thread is inside the test. */
    static String of(Thread thread) {
        StackTraceElement[] frames = thread.getStackTrace();
        int count = framesOfTest(frames);
        if (count == frames.length) return "";
        StringBuilder text = new StringBuilder(thread.getName()).append(" is ").append(thread.getState());
        append(text, frames, count);
        return text.toString();
    }

    private static int framesOfTest(StackTraceElement[] frames) {
        int count = 0;
        while (count < frames.length && !frames[count].getClassName().endsWith("$$Harness")) count++;
        return count;
    }

    private static void append(StringBuilder text, StackTraceElement[] frames, int count) {
        text.append('\n');
        for (int i = 0; i < Math.min(count, MOST_FRAMES); i++) text.append("    at ").append(frames[i]).append('\n');
        if (count > MOST_FRAMES) text.append("    ...\n");
    }
}
