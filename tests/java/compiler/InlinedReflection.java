// flags: -Xbatch -XX:-UseOnStackReplacement
// compiles: InlinedReflection::fromInside
// Checks who counts as the caller once reflection's methods are inlined, and that each values() is a fresh copy.
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.Method;

public class InlinedReflection {
    enum Suit { CLUBS, HEARTS, SPADES }
    private static int secret = 7;

    static int fromInside(Field field) throws IllegalAccessException { return field.getInt(null); }

    static int spoilsCopy(int index) {
        Suit[] suits = Suit.values();
        suits[index] = null;
        return Suit.values()[index].ordinal() + (suits[1] == null ? 10 : suits[1].ordinal());
    }

    public static void main(String[] args) throws ReflectiveOperationException {
        Field field = InlinedReflection.class.getDeclaredField("secret");
        Method lookup = MethodHandles.class.getMethod("lookup");
        long sum = 0, outsiders = 0;
        for (int i = 0; i < 12_000; i++) {
            sum += fromInside(field) + Outsider.read(field) + Outsider.readThroughInside(field) + spoilsCopy(i % 3);
            if (Outsider.lookUp() == Outsider.class && Outsider.lookUp(lookup) == Outsider.class) outsiders++;
        }
        System.out.println(sum + " " + outsiders);
    }
}

class Outsider {
    static int read(Field field) {
        try {
            return field.getInt(null);
        } catch (IllegalAccessException e) {
            return 1000;
        }
    }
    static int readThroughInside(Field field) throws IllegalAccessException { return InlinedReflection.fromInside(field); }
    static Class<?> lookUp() { return MethodHandles.lookup().lookupClass(); }
    static Class<?> lookUp(Method lookup) throws ReflectiveOperationException {
        return ((MethodHandles.Lookup) lookup.invoke(null)).lookupClass();
    }
}
