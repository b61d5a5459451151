// Chains of classes and interfaces far deeper than any program has: they work while the stack lasts, and then end in
// StackOverflowError.
import java.io.*;
import java.lang.reflect.Array;

public class DeepInheritance {
    // Makes up "C7 extends C6", and "I7 extends I6, I5".
    static class Chain extends ClassLoader {
        @Override protected Class<?> findClass(String name) {
            int level = Integer.parseInt(name.substring(1));
            boolean isInterface = name.startsWith("I");
            int interfaces = isInterface ? Math.min(level, 2) : 0;
            String[] names = {name, isInterface || level == 0 ? "java/lang/Object" : "C" + (level - 1),
                "I" + (level - 1), "I" + (level - 2)};
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (DataOutputStream out = new DataOutputStream(bytes)) {
                out.writeLong(0xCAFEBABE_0000_003DL);
                out.writeShort(1 + 2 * names.length);
                for (int i = 0; i < names.length; i++) {
                    out.writeByte(1);
                    out.writeUTF(names[i]);
                    out.writeByte(7);
                    out.writeShort(2 * i + 1);
                }
                for (int word : new int[] {isInterface ? 0x601 : 0x21, 2, 4, interfaces}) out.writeShort(word);
                for (int i = 0; i < interfaces; i++) out.writeShort(6 + 2 * i);
                out.write(new byte[6]);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return defineClass(name, bytes.toByteArray(), 0, bytes.size());
        }
    }

    static void climb(String kind, int depth) throws ClassNotFoundException {
        Chain loader = new Chain();
        Class<?> top = loader.loadClass(kind + 0), middle = null, bottom = null;
        for (int level = 1; level <= depth; level++) {
            bottom = Class.forName(kind + level, true, loader);
            if (level == depth / 2) middle = bottom;
        }
        Object array = Array.newInstance(bottom, 1, 1);
        System.out.println(bottom + " " + top.isAssignableFrom(bottom) + " " + middle.isAssignableFrom(bottom) + " "
            + bottom.isAssignableFrom(middle) + " " + middle.arrayType().arrayType().isInstance(array));
    }

    public static void main(String[] args) throws ClassNotFoundException {
        climb("C", 500);
        climb("I", 20);
        for (String name : new String[] {"C1000000", "I1000000"}) {
            try {
                new Chain().loadClass(name);
            } catch (StackOverflowError e) {
                System.out.println(name + ": " + e);
            }
        }
    }
}
