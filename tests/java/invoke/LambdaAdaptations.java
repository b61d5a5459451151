// Every conversion that a lambda's class makes between the interface's types and the implementation's.
import java.util.*;
import java.util.function.*;

public class LambdaAdaptations {
    interface Mixed { String apply(long a, int b, double c, Object d, float e); }
    interface FromChar { long apply(char c); }
    interface FromByte { double apply(byte b); }
    interface ToChar { char get(); }
    interface Greeter {
        private String secret() { return "private interface method"; }
        default Supplier<String> viaLambda() { return () -> secret() + "!"; }
        default Supplier<String> viaReference() { return this::secret; }
        static String shared() { return "static interface method"; }
    }

    static class Base { protected String name() { return "base"; } }
    static class Derived extends Base implements Greeter {
        private Derived() {}
        @Override protected String name() { return "derived"; }
        Supplier<String> ofSuper() { return super::name; }
        Supplier<String> ofThis() { return this::name; }
    }
    static class Cloner extends ArrayList<String> {
        BiConsumer<Integer, Integer> protectedElsewhere() { return this::removeRange; }
    }
    static class Lazy {
        static { System.out.println("Lazy initialised"); }
        static int value() { return 7; }
    }

    static String join(long a, int b, double c, Object d, float e) { return a + " " + b + " " + c + " " + d + " " + e; }
    static long twice(long value) { return 2 * value; }
    static float half(float value) { return value / 2; }
    static int code(int value) { return value; }
    static String kind(Number value) { return value.getClass().getSimpleName(); }
    @SuppressWarnings("unchecked") static <T> T anything(Object value) { return (T) value; }

    static void attempt(String what, Supplier<Object> action) {
        try {
            System.out.println(what + ": " + action.get());
        } catch (RuntimeException e) {
            System.out.println(what + ": " + e);
        }
    }

    static Runnable nonCapturing() { return () -> {}; }
    static IntSupplier capturing(int value) { return () -> value; }

    public static void main(String[] args) {
        primitives();
        targets();
        failures();
        System.out.println("one instance: " + (nonCapturing() == nonCapturing()) + " " + (capturing(1) == capturing(1)));
    }

    static void primitives() {
        System.out.println(((Mixed) LambdaAdaptations::join).apply(1L << 40, 2, 3.5, "d", 4.25f));
        System.out.println(((FromChar) LambdaAdaptations::code).apply('\uffff'));
        System.out.println(((FromByte) LambdaAdaptations::half).apply((byte) -3));
        System.out.println(((IntToDoubleFunction) LambdaAdaptations::twice).applyAsDouble(Integer.MIN_VALUE));
        System.out.println(((LongFunction<Float>) LambdaAdaptations::half).apply(9));
        System.out.println(((Function<Character, Object>) LambdaAdaptations::twice).apply('a'));
        System.out.println(((Function<Short, Long>) LambdaAdaptations::twice).apply((short) -4));
        System.out.println(((DoubleFunction<String>) LambdaAdaptations::kind).apply(1));
        System.out.println(((ToLongFunction<String>) Integer::valueOf).applyAsLong("-12"));
        System.out.println(((Predicate<String>) Boolean::valueOf).test("true"));
        System.out.println(((IntSupplier) Optional.of(5)::get).getAsInt());
        System.out.println(((DoubleSupplier) Optional.of(5)::get).getAsDouble());
        System.out.println(((ToChar) Optional.of('x')::get).get());
        ((LongConsumer) LambdaAdaptations::twice).accept(1);

        boolean z = true; byte b = -1; char c = 'c'; short s = -2; long j = 1L << 50; float f = 1.5f; double d = -0.0;
        Supplier<String> all = () -> z + " " + b + " " + c + " " + s + " " + j + " " + f + " " + d;
        System.out.println(all.get());
    }

    static void targets() {
        Derived derived = ((Supplier<Derived>) Derived::new).get();
        for (Supplier<String> supplier : List.<Supplier<String>>of(derived.ofSuper(), derived.ofThis(),
                derived.viaLambda(), derived.viaReference(), Greeter::shared)) {
            System.out.println(supplier.get());
        }
        System.out.println(((Function<Base, String>) Base::name).apply(derived));
        System.out.println(((Function<Derived, Supplier<String>>) Derived::viaLambda).apply(derived).get());
        System.out.println(((Function<List<?>, String>) List::toString).apply(List.of(1)));
        System.out.println(((Function<Integer, StringBuilder>) StringBuilder::new).apply(33).capacity());
        System.out.println(((IntFunction<long[]>) long[]::new).apply(3).length);
        System.out.println(((UnaryOperator<int[]>) int[]::clone).apply(new int[] {8})[0]);
        System.out.println(((BiFunction<String, String, List<String>>) Arrays::asList).apply("a", "b"));

        Cloner list = new Cloner();
        list.addAll(List.of("a", "b", "c"));
        list.protectedElsewhere().accept(0, 2);
        System.out.println(list);

        IntSupplier lazy = Lazy::value;
        System.out.println("linked");
        System.out.println(lazy.getAsInt());
    }

    @SuppressWarnings({"unchecked", "rawtypes"})
    static void failures() {
        Function<String, Integer> length = String::length;
        attempt("polluted argument", () -> ((Function) length).apply(1));
        attempt("null receiver", () -> length.apply(null));
        Function<Integer, Long> doubler = LambdaAdaptations::twice;
        attempt("null unboxed", () -> doubler.apply(null));
        attempt("wrong wrapper", () -> ((Function) doubler).apply(1L));
        ToIntFunction<Object> number = LambdaAdaptations::<Integer>anything;
        attempt("any Number", () -> number.applyAsInt(2.75));
        attempt("no Number", () -> number.applyAsInt("2"));
    }
}
