// String concatenation: each operand type, both encodings, nulls, and the order of toString calls.
public class Concatenation {
    record Noisy(String text) {
        @Override public String toString() {
            System.out.println("toString gives " + text);
            return text;
        }
    }

    static class Failing {
        @Override public String toString() { throw new IllegalStateException("no text"); }
    }

    // A String equals its copy only if it has the narrowest encoding that fits.
    static void show(String text) {
        StringBuilder escaped = new StringBuilder();
        for (char c : text.toCharArray()) {
            if (c >= ' ' && c <= '~') escaped.append(c);
            else escaped.append('<').append(Integer.toHexString(c)).append('>');
        }
        System.out.println(escaped.append(' ').append(text.equals(new String(text.toCharArray()))));
    }

    static void primitives(boolean z, byte b, short s, char c, int i, long j, float f, double d) {
        show(z + "," + b + "," + s + "," + c + "," + i + "," + j);
        show("" + d + j + f + c + z);
    }

    public static void main(String[] args) {
        primitives(true, Byte.MIN_VALUE, Short.MIN_VALUE, '\0', Integer.MIN_VALUE, Long.MIN_VALUE, Float.NaN, -0.0);
        primitives(false, Byte.MAX_VALUE, Short.MAX_VALUE, '\u00ff', Integer.MAX_VALUE, Long.MAX_VALUE, 1e10f, 2e-3);
        primitives(false, (byte) 0, (short) 0, '\u0100', 0, 0, Float.MIN_VALUE, 2e23);

        String[] texts = {"", null, "ascii", "caf\u00e9", "\u4e2d\u6587", "\ud83d"};
        for (String left : texts) {
            for (String right : texts) show(left + right);
            show("\u00e9\0" + left + "\u4e2d");
            show("tags \1 and \2 " + left + "\2");
        }
        String empty = texts[0];
        System.out.println("a new String: " + ((texts[2] + empty) != texts[2]) + " " + ((empty + empty) != empty));

        Object nothing = null;
        Integer boxed = 12;
        show(empty + new Noisy("a") + 1.5 + nothing + new Noisy(null) + boxed + new Noisy("\u4e2d") + null);
        try {
            show("<" + new Noisy("first") + new Failing() + new Noisy("never") + ">");
        } catch (IllegalStateException e) {
            System.out.println(java.util.Arrays.toString(e.getStackTrace()));
        }

        String grown = "";
        for (int i = 0; i < 500; i++) grown += i + (i == 400 ? "\u4e2d" : ";");
        System.out.println(grown.length() + " " + grown.hashCode());
    }
}
