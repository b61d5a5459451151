import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Defines its own copy of each class whose name starts with a prefix. */
public class Isolating extends ClassLoader {
    private final String prefix;

    Isolating(String prefix) {
        this.prefix = prefix;
    }

    static byte[] bytesOf(String name) {
        try (InputStream in = Isolating.class.getResourceAsStream("/" + name + ".class")) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static <T> T instanceOf(String name, Class<T> type) throws ReflectiveOperationException {
        return type.cast(new Isolating(name).loadClass(name).getConstructor().newInstance());
    }

    Class<?> define(String name, byte[] bytes) {
        return defineClass(name, bytes, 0, bytes.length);
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.startsWith(prefix)) return super.loadClass(name, resolve);
        Class<?> known = findLoadedClass(name);
        return known != null ? known : define(name, bytesOf(name));
    }
}
