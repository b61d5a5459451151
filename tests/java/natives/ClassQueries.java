// Checks what Class says about every kind of class, and which names Class.forName accepts.
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.lang.annotation.*;
import java.lang.reflect.*;
import java.util.*;

public class ClassQueries {
    interface Action { Object run() throws Throwable; }

    static void show(String what, Action action) {
        try {
            Object result = action.run();
            System.out.println(what + " = " + Arrays.deepToString(new Object[] {result}));
        } catch (Throwable e) {
            System.out.println(what + " throws " + e + (e.getCause() == null ? "" : " from " + e.getCause()));
        }
    }

    @Retention(RetentionPolicy.RUNTIME)
    @interface Tag {
        long wide() default 1L << 40;
        double real() default 0.5;
        float single() default 1.5f;
        String[] texts() default {"\u4e2d\u0000"};
        Class<?> type() default int[].class;
    }

    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.TYPE_USE)
    @interface OnType {}

    sealed interface Shape permits Point, Colour {}

    record Point(@Tag(wide = 2) int x, @OnType List<String> names) implements Shape {}

    enum Colour implements Shape { RED { @Override public String toString() { return "red"; } } }

    @Tag(real = 2)
    protected abstract static class Generic<T extends Comparable<T>> extends @OnType Object implements Serializable {
        static final Object LOCK = new Object();
        private transient volatile @OnType T value;

        protected synchronized <E extends Exception> void run(@Tag T first, int... rest) throws E, Error {}
    }

    private class Inner {}

    static final Object IN_INITIALISER = new Object() {};

    static List<String> sorted(Object[] items) {
        return items == null ? null : Arrays.stream(items).map(String::valueOf).sorted().toList();
    }

    static void describe(Class<?> type) {
        System.out.println(type.toGenericString() + " " + type.getModifiers() + " '" + type.getSimpleName() + "' "
            + type.getCanonicalName() + " " + type.getModule().getName() + " " + type.isRecord() + " " + type.isSealed());
        System.out.println("  " + type.getSuperclass() + " " + sorted(type.getInterfaces()) + " " + type.getDeclaringClass()
            + " " + type.getEnclosingClass() + " " + type.getEnclosingMethod() + " " + type.getNestHost());
        System.out.println("  " + sorted(type.getPermittedSubclasses()) + sorted(type.getDeclaredClasses())
            + sorted(type.getRecordComponents()) + type.getSigners() + " " + (type.getProtectionDomain().getCodeSource() == null));
        System.out.println("  " + sorted(type.getDeclaredFields()) + sorted(type.getDeclaredConstructors())
            + sorted(type.getDeclaredMethods()));
        System.out.println("  " + Object.class.isAssignableFrom(type) + " " + type.isAssignableFrom(type) + " "
            + Serializable.class.isAssignableFrom(type) + " " + type.isInstance(new int[0]));
    }

    public static void main(String[] args) throws Exception {
        class Local {}
        for (Class<?> type : new Class<?>[] {int.class, void.class, int[].class, Inner[][].class, Object.class, Tag.class,
                Shape.class, Point.class, Colour.RED.getClass(), Generic.class, Inner.class, Local.class, IN_INITIALISER.getClass()}) {
            describe(type);
        }
        System.out.println(sorted(Inner.class.getNestMembers()) + " " + sorted(ClassQueries.class.getDeclaredClasses()));

        Tag tag = Generic.class.getAnnotation(Tag.class);
        System.out.println(tag.wide() + " " + tag.real() + " " + tag.single() + " " + tag.texts()[0].hashCode() + " " + tag.type());
        Method run = Generic.class.getDeclaredMethod("run", Comparable.class, int[].class);
        System.out.println(run.toGenericString() + run.getParameterAnnotations()[0].length + Arrays.toString(run.getParameters()));
        System.out.println(Generic.class.getAnnotatedSuperclass() + " " + Generic.class.getDeclaredField("value").getAnnotatedType());
        RecordComponent[] components = Point.class.getRecordComponents();
        System.out.println(components[0].getAnnotation(Tag.class).wide() + " " + components[1].getAnnotatedType() + " " + components[1].getAccessor());
        System.out.println(Arrays.toString(Point.class.getDeclaredConstructors()[0].getParameters()));
        System.out.println(ObjectStreamClass.lookup(Generic.class).getSerialVersionUID());
        Field x = Point.class.getDeclaredField("x");
        x.setAccessible(true);
        show("record field", () -> { x.setInt(new Point(1, null), 2); return null; });
        show("null class", () -> String.class.isAssignableFrom(null));

        for (String name : new String[] {null, "", "int", "[I", "[V", "[", "[[Ljava.lang.String;", "[Ljava.lang.String", "[L;", "[II",
                "Ljava.lang.String;", "java/lang/String", "java..lang.String", ".java", "no.Such", "[Lno.Such;", "java.lang.string",
                "[".repeat(255) + "I", "[".repeat(256) + "I"}) {
            show("application " + name, () -> Class.forName(name));
            show("boot " + name, () -> Class.forName(name, false, null));
        }
        System.out.println(String.class.getPackage() + " " + Package.getPackage("java.util") + " " + Package.getPackage("no.such"));
    }
}
