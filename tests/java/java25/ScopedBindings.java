// Scoped values, from an instance main method without parameters.
public class ScopedBindings {
    static final ScopedValue<String> USER = ScopedValue.newInstance();
    static final ScopedValue<Integer> DEPTH = ScopedValue.newInstance();

    int descend() {
        int depth = DEPTH.orElse(0);
        return depth == 40 ? USER.get().length() : depth + ScopedValue.where(DEPTH, depth + 1).call(this::descend);
    }

    void main() throws Exception {
        ScopedValue.where(USER, "outer").call(() -> {
            IO.println(descend() + " " + DEPTH.isBound());
            try {
                ScopedValue.where(USER, "inner").run(() -> {
                    System.gc();
                    throw new IllegalStateException(USER.get());
                });
            } catch (IllegalStateException e) {
                IO.println(e.getMessage() + ", then " + USER.get());
            }
            Thread.ofVirtual().start(() -> IO.println(USER.isBound())).join();
            return null;
        });
        IO.println(USER.orElse("nobody"));
    }
}
