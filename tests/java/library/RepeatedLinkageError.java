// A second use of a constant that failed to resolve throws a fresh error with its own stack.
public class RepeatedLinkageError {
    static class Missing { static void f() {} }
    public static class User implements Runnable, AutoCloseable {
        void first() { Missing.f(); }
        void second() { Missing.f(); }
        public void close() { Missing.f(); }
        public void run() {
            Throwable one = null;
            try { first(); } catch (LinkageError e) { one = e; }
            try { second(); } catch (LinkageError e) { System.out.println("same object " + (e == one) + ", thrown in " + e.getStackTrace()[0].getMethodName()); }
            try (User u = this) { first(); } catch (Throwable e) { System.out.println(e); }
        }
    }
    public static void main(String[] a) throws Exception {
        ClassLoader l = new ClassLoader(null) {
            protected Class<?> findClass(String n) throws ClassNotFoundException {
                if (n.endsWith("Missing")) throw new ClassNotFoundException(n);
                try { byte[] b = RepeatedLinkageError.class.getResourceAsStream(n + ".class").readAllBytes(); return defineClass(n, b, 0, b.length); }
                catch (java.io.IOException e) { throw new ClassNotFoundException(n); }
            }
        };
        ((Runnable) l.loadClass("RepeatedLinkageError$User").getConstructor().newInstance()).run();
    }
}
