// Each class of a chain, and each of its array classes, lists all its supertypes. So a long chain fills the region for
// class metadata, which must end in OutOfMemoryError and leave room to report it.
// engines: template
public class FullMetadataRegion {
    public static void main(String[] args) throws ClassNotFoundException {
        ClassLoader loader = new DeepInheritance.Chain();
        Class<?> type = null;
        for (int level = 0; level < 2000; level++) type = Class.forName("C" + level, true, loader);
        try {
            while (true) type = type.arrayType();
        } catch (OutOfMemoryError e) {
            System.out.println(e);  // expect: java.lang.OutOfMemoryError: Metaspace
        }
        try {
            loader.loadClass("C2000");
        } catch (OutOfMemoryError e) {
            System.out.printf("%s%n", e);  // expect: java.lang.OutOfMemoryError: Metaspace
        }
    }
}
