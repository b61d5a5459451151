// Classes that are dropped make room under the limit, and classes that are kept run into it.
// flags: -XX:MaxMetaspaceSize=12m
// engines: mixed
import java.util.ArrayList;
import java.util.List;

public class LimitedMetaspace {
    public static void main(String[] args) {
        String name = "CodeOfUnloadedClasses$One";
        byte[] bytes = Isolating.bytesOf(name);
        for (int i = 0; i < 20_000; i++) new Isolating(name).define(name, bytes);
        System.out.println("dropped");
        List<Class<?>> kept = new ArrayList<>();
        try {
            while (true) kept.add(new Isolating(name).define(name, bytes));
        } catch (OutOfMemoryError e) {
            kept.clear();
            System.out.println(e.getMessage());
        }
        System.out.println(new Isolating(name).define(name, bytes));
    }
}
