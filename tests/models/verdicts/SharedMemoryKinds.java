// check: explore --memory=sc {} direct => complete; outcomes 1 | 2
// check: --races {} direct => exit 66; says native memory
// check: explore --memory=all {} directApart => complete; outcomes 1 2
// check: --races {} directApart => exit 0
// check: explore --memory=sc {} directBulk => complete; outcomes 0 | 7
// check: --races {} directBulk => exit 66
// check: explore --memory=sc {} intView => complete; outcomes 0 | 9
// check: --races {} intView => exit 66
// check: explore --memory=sc {} mixedWidths => complete; outcomes 0 | 1
// check: --races {} mixedWidths => exit 66
// check: explore {} mixedWidths => exit 3; says different widths
// check: explore --memory=sc {} partOfField => complete; outcomes 0 | 256
// check: --races {} partOfField => exit 66
// check: explore --memory=sc {} setMemory => complete; outcomes 0 | 3
// check: --races {} setMemory => exit 66
// check: --races {} reusedMemory => exit 0
// check: explore --memory=sc {} newString => complete; outcomes a | b
// check: --races {} newString => exit 66
// check: explore --memory=sc {} getChars => complete; outcomes a | b
// check: --races {} getChars => exit 66
// check: explore --memory=sc {} fill => complete; outcomes 0 | 4
// check: --races {} fill => exit 66
// check: explore --memory=sc {} equals => complete; outcomes true | false
// check: --races {} equals => exit 66
// check: explore --memory=sc {} reflectiveArray => complete; outcomes 0 | 5
// check: --races {} reflectiveArray => exit 66
// check: explore --memory=sc {} checkedCopy => complete; outcomes null | a
// check: --races {} checkedCopy => exit 66
// check: --races {} stream => exit 66
// check: --races {} checksum => exit 66
// check: explore --memory=sc {} intern => complete; outcomes true | false
// check: --races {} digest => exit 66; says MessageDigest is not thread-safe; says SharedMemoryKinds\.java
// check: --races {} dateFormat => exit 66; says DateFormat is not thread-safe
// check: --races {} formatter => exit 66
// check: --races {} splittable => exit 66; says SplittableRandom
// check: --races {} listInMap => exit 66; says ArrayList
// check: --races {} listThroughLibrary => exit 66
// check: --races {} unlockedIterator => exit 66
// Every way to touch shared memory is seen.

import java.io.*;
import java.lang.invoke.*;
import java.lang.reflect.Array;
import java.nio.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.concurrent.*;

public class SharedMemoryKinds {
    static sun.misc.Unsafe unsafe() throws ReflectiveOperationException {
        java.lang.reflect.Field field = sun.misc.Unsafe.class.getDeclaredField("theUnsafe");
        field.setAccessible(true);
        return (sun.misc.Unsafe) field.get(null);
    }

    static class Pair { long unused; int low, high; }

    public static void main(String[] args) throws Throwable {
        switch (args[0]) {
            case "direct" -> {
                ByteBuffer buffer = ByteBuffer.allocateDirect(16);
                Both.Action bump = () -> buffer.putLong(8, buffer.getLong(8) + 1);
                Both.run(bump, bump);
                System.out.println(buffer.getLong(8));
            }
            case "directApart" -> {
                ByteBuffer buffer = ByteBuffer.allocateDirect(8);
                Both.run(() -> buffer.putInt(0, 1), () -> buffer.putInt(4, 2));
                System.out.println(buffer.getInt(0) + " " + buffer.getInt(4));
            }
            case "directBulk" -> {
                ByteBuffer buffer = ByteBuffer.allocateDirect(32);
                byte[] sevens = new byte[32];
                Arrays.fill(sevens, (byte) 7);
                Both.run(() -> buffer.put(0, sevens), () -> System.out.println(buffer.get(20)));
            }
            case "intView" -> {
                ByteBuffer bytes = ByteBuffer.allocate(8);
                IntBuffer ints = bytes.asIntBuffer();
                Both.run(() -> ints.put(1, 9), () -> System.out.println(bytes.get(7)));
            }
            case "mixedWidths" -> {
                sun.misc.Unsafe unsafe = unsafe();
                int[] ints = new int[2];
                long offset = unsafe.arrayBaseOffset(int[].class);
                Both.run(() -> unsafe.putLong(ints, offset, 1L << 32), () -> System.out.println(ints[1]));
            }
            case "partOfField" -> {
                sun.misc.Unsafe unsafe = unsafe();
                Pair pair = new Pair();
                long offset = unsafe.objectFieldOffset(Pair.class.getDeclaredField("high"));
                Both.run(() -> unsafe.putByte(pair, offset + 1, (byte) 1), () -> System.out.println(pair.high));
            }
            case "setMemory" -> {
                sun.misc.Unsafe unsafe = unsafe();
                long address = unsafe.allocateMemory(8);
                unsafe.putLong(address, 0);
                Both.run(() -> unsafe.setMemory(address, 8, (byte) 3), () -> System.out.println(unsafe.getByte(address + 5)));
            }
            case "reusedMemory" -> {
                sun.misc.Unsafe unsafe = unsafe();
                Both.Action use = () -> {
                    long address = unsafe.allocateMemory(8);
                    unsafe.putLong(address, 1);
                    unsafe.freeMemory(address);
                };
                Both.run(use, use);
            }
            case "newString" -> {
                byte[] bytes = {'a'};
                Both.run(() -> bytes[0] = 'b', () -> System.out.println(new String(bytes, StandardCharsets.ISO_8859_1)));
            }
            case "getChars" -> {
                char[] chars = {'a'};
                Both.run(() -> "b".getChars(0, 1, chars, 0), () -> System.out.println(chars[0]));
            }
            case "fill" -> {
                long[] longs = new long[600];
                Both.run(() -> Arrays.fill(longs, 4), () -> System.out.println(longs[599]));
            }
            case "equals" -> {
                byte[] left = new byte[40], right = new byte[40];
                Both.run(() -> left[33] = 1, () -> System.out.println(Arrays.equals(left, right)));
            }
            case "reflectiveArray" -> {
                long[] longs = new long[3];
                Both.run(() -> Array.setInt(longs, 2, 5), () -> System.out.println(Array.get(longs, 2)));
            }
            case "checkedCopy" -> {
                String[] strings = new String[1];
                Both.run(() -> System.arraycopy(new Object[] {"a"}, 0, strings, 0, 1), () -> System.out.println(strings[0]));
            }
            case "stream" -> {
                byte[] bytes = new byte[4];
                try (InputStream zeros = new FileInputStream("/dev/zero")) {
                    Both.run(() -> zeros.read(bytes), () -> bytes[2] = 1);
                }
            }
            case "checksum" -> {
                byte[] bytes = new byte[4];
                Both.run(() -> new java.util.zip.CRC32().update(bytes), () -> bytes[2] = 1);
            }
            case "intern" -> {
                String left = new String(new char[] {'q', 'z', '7'}), right = new String(new char[] {'q', 'z', '7'});
                Both.run(left::intern, right::intern);
                System.out.println(left.intern() == left);
            }
            case "digest" -> {
                java.security.MessageDigest digest = java.security.MessageDigest.getInstance("SHA-256");
                Both.run(() -> digest.digest(new byte[3]), () -> digest.digest(new byte[3]));
            }
            case "dateFormat" -> {
                java.text.SimpleDateFormat format = new java.text.SimpleDateFormat("yyyy");
                Both.run(() -> format.format(new Date(0)), () -> format.format(new Date(1)));
            }
            case "formatter" -> {
                Formatter formatter = new Formatter();
                Both.run(() -> formatter.format("a"), () -> formatter.format("b"));
            }
            case "splittable" -> {
                SplittableRandom random = new SplittableRandom(1);
                Both.run(random::nextInt, random::nextInt);
            }
            case "listInMap" -> {
                Map<String, List<Integer>> lists = new ConcurrentHashMap<>(Map.of("a", new ArrayList<>()));
                Both.run(() -> lists.get("a").add(1), () -> lists.get("a").add(2));
            }
            case "listThroughLibrary" -> {
                List<String> list = new ArrayList<>();
                Both.run(() -> list.add("a"), () -> new CopyOnWriteArrayList<>(list));
            }
            case "unlockedIterator" -> {
                List<String> list = Collections.synchronizedList(new ArrayList<>());
                Both.run(() -> list.add("a"), () -> list.iterator().hasNext());
            }
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
