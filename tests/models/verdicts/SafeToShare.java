// check: --races {} values => exit 0
// check: --memory=jmm --reads=random {} values => exit 0
// check: --races {} collections => exit 0
// check: --memory=jmm --reads=random {} collections => exit 0
// check: --races {} ownObjects => exit 0
// check: --memory=jmm --reads=random {} ownObjects => exit 0
// check: --races {} parallel => exit 0; prints 10 0
// check: --memory=jmm --reads=random {} parallel => exit 0; prints 10 0
// What the JDK documents as safe to share races with nothing, whatever it does inside.

import java.io.*;
import java.math.*;
import java.net.URI;
import java.nio.charset.*;
import java.nio.file.*;
import java.text.*;
import java.time.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.stream.*;

public class SafeToShare {
    enum Coin { HEAD, TAIL }
    record Point(int x, List<String> names) {}

    static void twice(Both.Action action) throws InterruptedException {
        Both.run(action, action);
    }

    public static void main(String[] args) throws Throwable {
        switch (args[0]) {
            case "values" -> {
                URI uri = URI.create("a://b/c?d");
                File file = new File("a/b");
                Path path = Path.of("a", "b");
                BigInteger big = BigInteger.TEN.pow(40);
                UUID id = new UUID(1, 2);
                ZoneId zone = ZoneId.of("Europe/Paris");
                Point point = new Point(1, List.of("a"));
                twice(() -> {
                    List.of(uri.hashCode(), uri.getPath(), file.toPath(), path.getFileName(), path.hashCode(), id).toString();
                    List.of(big.bitLength(), big.sqrt(), Instant.EPOCH.atZone(zone), point.hashCode(), point).toString();
                    List.of(Coin.valueOf("HEAD"), Locale.FRANCE.toLanguageTag(), Charset.forName("UTF-16").encode("a")).size();
                });
            }
            case "collections" -> {
                Map<String, Integer> tree = new TreeMap<>(Map.of("a", 1)), hash = new HashMap<>(tree);
                Map<String, Integer> readOnly = Collections.unmodifiableMap(new LinkedHashMap<>(tree));
                Map<Coin, Integer> byCoin = new EnumMap<>(Map.of(Coin.HEAD, 1));
                Vector<Integer> vector = new Vector<>();
                Hashtable<Integer, Integer> table = new Hashtable<>();
                StringBuffer text = new StringBuffer();
                Map<String, Integer> locked = Collections.synchronizedMap(new HashMap<>());
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                twice(() -> {
                    for (Map<?, Integer> map : List.of(tree, hash, readOnly, byCoin)) {
                        List.of(map.keySet(), map.values(), map.entrySet()).toString();
                    }
                    vector.add(1);
                    vector.iterator().hasNext();
                    table.put(1, 1);
                    text.append(1.5).toString();
                    locked.merge("a", 1, Integer::sum);
                    new PrintStream(bytes).printf("%d", 1);
                });
            }
            case "ownObjects" -> {
                twice(() -> {
                    new SimpleDateFormat("EEE MMM yyyy z").format(new Date(0));
                    NumberFormat.getCurrencyInstance(Locale.US).format(1.5);
                    Collator.getInstance().compare("a", "b");
                    MessageFormat.format("{0}", 1);
                    java.security.MessageDigest.getInstance("MD5").digest(Base64.getEncoder().encode(new byte[9]));
                    new Scanner("1 2").nextInt();
                    java.util.logging.Logger.getLogger("a").fine("b");
                    new ObjectOutputStream(new ByteArrayOutputStream()).writeObject(new ArrayList<>(List.of(1)));
                });
            }
            case "parallel" -> {
                int[] numbers = IntStream.range(0, 9000).map(i -> 8999 - i).toArray();
                Arrays.parallelSort(numbers);
                System.out.println(IntStream.range(0, 200).boxed().parallel().collect(Collectors.groupingBy(i -> i % 10)).size()
                        + " " + numbers[0]);
            }
            default -> throw new IllegalArgumentException(args[0]);
        }
    }
}
