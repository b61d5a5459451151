// Asks the VM what JOL, the Java Object Layout tool, asks it before it prints a header, and in the same ways.
// flags: -XX:+UseBiasedLocking
// jdks: 17
import java.lang.management.ManagementFactory;
import java.lang.reflect.Field;
import javax.management.ObjectName;
import javax.management.openmbean.CompositeDataSupport;
import sun.misc.Unsafe;

public class LayoutToolProbes {
    static class Flag { boolean value; }
    static class Pair { Object first, second; }

    static Object option(String name) throws Exception {
        Object option = ManagementFactory.getPlatformMBeanServer().invoke(
                new ObjectName("com.sun.management:type=HotSpotDiagnostic"), "getVMOption", new Object[] {name},
                new String[] {String.class.getName()});
        return ((CompositeDataSupport) option).get("value");
    }

    // The tool tries to load itself as an agent, and carries on if that fails with an Exception.
    static void attachToSelf() throws Exception {
        String pid = ManagementFactory.getRuntimeMXBean().getName().split("@")[0];
        try {
            Class.forName("com.sun.tools.attach.VirtualMachine").getMethod("attach", String.class).invoke(null, pid);
        } catch (java.lang.reflect.InvocationTargetException refused) {
            System.out.println(refused.getCause());
        }
    }

    public static void main(String[] args) throws Exception {
        System.out.println(System.getProperty("java.vm.name").contains("OpenJDK"));
        attachToSelf();
        System.out.println(option("UseCompressedOops") + " " + option("UseCompressedClassPointers") + " "
                + option("ObjectAlignmentInBytes"));
        System.out.println(ManagementFactory.getGarbageCollectorMXBeans().stream().anyMatch(c -> c.getName().contains("ZGC")));

        Field theUnsafe = Unsafe.class.getDeclaredField("theUnsafe");
        theUnsafe.setAccessible(true);
        Unsafe unsafe = (Unsafe) theUnsafe.get(null);
        System.out.println(unsafe.addressSize() + " " + unsafe.objectFieldOffset(Flag.class.getDeclaredField("value")) + " "
                + unsafe.objectFieldOffset(Pair.class.getDeclaredField("second")) + " "
                + unsafe.arrayBaseOffset(long[].class) + " " + unsafe.arrayIndexScale(Object[].class));
        System.out.println(unsafe.getLong(new Flag(), 0L) == unsafe.getLong(new Pair(), 0L));
        System.out.println(unsafe.getInt(new Flag(), 8L) != unsafe.getInt(new Pair(), 8L));
        Object[] slots = {null, args};
        System.out.println(unsafe.getInt(slots, 16L) + " " + (unsafe.getInt(slots, 20L) != 0));

        Flag object = new Flag();
        System.out.printf("%x%n", unsafe.getLong(object, 0L) & 7);
        int hash = object.hashCode();
        System.out.println(unsafe.getLong(object, 0L) >>> 8 == hash);
        synchronized (object) { System.out.println(unsafe.getLong(object, 0L) & 3); }
    }
}
