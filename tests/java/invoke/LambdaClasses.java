// What programs can see of a lambda's class: reflection, markers, bridges, serialization and stack traces.
import java.io.*;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Method;
import java.util.*;
import java.util.function.*;

public class LambdaClasses {
    interface Marker {}
    interface Saved<T> extends Supplier<T>, Serializable {}
    interface Wide { Object get(); }
    interface Narrow { String get(); }
    interface Both extends Wide, Narrow {}
    interface Announced extends Runnable {
        Object FIELD = announce();
        default void unused() {}
    }

    static class Counter implements Serializable {
        int count = 3;
        Saved<Integer> next() { return () -> ++count; }
    }

    // Defined a second time as a hidden class, whose lambdas cannot name it.
    public static class Guest implements Supplier<Object> {
        public Object get() {
            IntUnaryOperator negate = Math::negateExact;
            return "guest " + negate.applyAsInt(4) + " " + negate.getClass().getNestHost().isHidden();
        }
    }

    static Object announce() {
        System.out.println("interface with a default method initialised");
        return null;
    }

    static List<String> sorted(Object[] members, Class<?> type) {
        return Arrays.stream(members).map(member -> member.toString().replace(type.getName(), "L")).sorted().toList();
    }

    static void describe(Object lambda) {
        Class<?> type = lambda.getClass();
        System.out.println(type.getName().replaceAll("(\\$\\d+)?/0x\\p{XDigit}{16}$", "\\$N") + " hidden " + type.isHidden()
                + " synthetic " + type.isSynthetic() + " modifiers " + type.getModifiers() + " host " + type.getNestHost()
                + " loader " + (type.getClassLoader() == LambdaClasses.class.getClassLoader())
                + " domain " + (type.getProtectionDomain() == LambdaClasses.class.getProtectionDomain()));
        System.out.println("  " + Arrays.toString(type.getInterfaces()));
        System.out.println("  " + sorted(type.getDeclaredFields(), type));
        System.out.println("  " + sorted(type.getDeclaredConstructors(), type));
        System.out.println("  " + sorted(type.getDeclaredMethods(), type));
    }

    @SuppressWarnings("unchecked")
    static <T> T copy(T lambda) throws Exception {
        Method writeReplace = lambda.getClass().getDeclaredMethod("writeReplace");
        writeReplace.setAccessible(true);
        System.out.println((SerializedLambda) writeReplace.invoke(lambda));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(lambda);
        }
        return (T) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    }

    static void fail() { throw new IllegalStateException(); }

    static void printTrace(Runnable action) {
        try {
            action.run();
        } catch (RuntimeException e) {
            System.out.println(Arrays.toString(e.getStackTrace()));
        }
    }

    public static void main(String[] args) throws Exception {
        long number = args.length + 5;
        String text = "text";
        describe((Runnable) () -> {});
        describe((Supplier<String> & Marker & Serializable) () -> text.repeat((int) number));
        Both both = () -> "bridged";
        describe(both);
        System.out.println(((Wide) both).get() + " " + ((Narrow) both).get());
        System.out.println("before");
        Announced announced = () -> {};
        System.out.println("after");

        System.out.println(copy((Saved<String>) () -> text + number).get());
        System.out.println(copy(new Counter().next()).get());
        System.out.println(copy((Saved<Object>) ArrayList::new).get());
        System.out.println(copy((Saved<Integer>) text::length).get());
        System.out.println(copy((Saved<String>) new Stack<>()::toString).get());
        System.out.println(copy((Saved<Integer>) List.of(1, 2)::size).get());

        printTrace(LambdaClasses::fail);
        printTrace(() -> fail());

        byte[] guest = LambdaClasses.class.getResourceAsStream("LambdaClasses$Guest.class").readAllBytes();
        Class<?> hidden = MethodHandles.lookup().defineHiddenClass(guest, true).lookupClass();
        System.out.println(((Supplier<?>) hidden.getConstructor().newInstance()).get());
    }
}
