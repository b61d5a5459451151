// Exceptions that JNI's functions raise, and exceptions that pass through C code.
// flags: -Xmx32m
// stderr: Exception in thread "main" java.lang.Error: described
public class JniErrors {
    static class Broken {
        static int value = Integer.parseInt("x");
    }

    static native void provoke(int which);
    static native Throwable attempt(Runnable task, boolean rethrow);
    static native void describe(Throwable exception);

    static void recurse() { attempt(JniErrors::recurse, true); }

    public static void main(String[] args) {
        System.loadLibrary("jni_errors");
        for (int which = 0; which <= 18; which++) {
            try {
                provoke(which);
                System.out.println(which + " threw nothing");
            } catch (Throwable thrown) {
                System.out.println(which + " " + thrown);
            }
        }
        Runnable failing = () -> { throw new ArithmeticException("in a callback"); };
        System.out.println(attempt(() -> {}, true) + " " + attempt(failing, false));
        try {
            attempt(failing, true);
        } catch (ArithmeticException thrown) {
            for (StackTraceElement frame : thrown.getStackTrace()) System.out.println(frame);
        }
        describe(new Error("described"));
        System.out.println(attempt(JniErrors::recurse, false));
    }
}
