// The runtime, class-loading, operating-system and diagnostic beans, directly and through the platform MBeanServer.
// flags: -XX:MaxTenuringThreshold=7 -Dkey=value
import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.*;
import javax.management.*;

public class PlatformBeans {
    static class Late {}

    public static void main(String[] args) throws Exception {
        RuntimeMXBean runtime = ManagementFactory.getRuntimeMXBean();
        System.out.println(runtime.getInputArguments().contains("-Dkey=value") + " " + runtime.getSpecVersion() + " "
                + runtime.getManagementSpecVersion() + " " + (runtime.getPid() == ProcessHandle.current().pid()));
        System.out.println(runtime.getUptime() > 0 && runtime.getStartTime() < System.currentTimeMillis());

        ClassLoadingMXBean classes = ManagementFactory.getClassLoadingMXBean();
        long loaded = classes.getTotalLoadedClassCount();
        new Late();
        System.out.println(classes.getTotalLoadedClassCount() > loaded && !classes.isVerbose());

        var system = (UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
        System.out.println(system.getName() + " " + (system.getProcessCpuTime() > 0) + " "
                + (system.getTotalMemorySize() > 0) + " " + (system.getOpenFileDescriptorCount() > 2));

        var diagnostic = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        System.out.println(diagnostic.getVMOption("MaxTenuringThreshold"));
        System.out.println(diagnostic.getVMOption("ObjectAlignmentInBytes"));
        System.out.println(Long.parseLong(diagnostic.getVMOption("MaxHeapSize").getValue()) >= Runtime.getRuntime().maxMemory());
        try {
            diagnostic.getVMOption("Absent");
        } catch (IllegalArgumentException refused) {
            System.out.println(refused.getMessage());
        }

        // As a monitoring tool does: every attribute has a value, or says that it is not supported.
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        for (ObjectName name : server.queryNames(new ObjectName("java.lang:*"), null)) {
            for (MBeanAttributeInfo attribute : server.getMBeanInfo(name).getAttributes()) {
                try {
                    server.getAttribute(name, attribute.getName());
                } catch (RuntimeMBeanException wrapped) {
                    if (!(wrapped.getCause() instanceof UnsupportedOperationException)) throw wrapped;
                    if (wrapped.getCause().getMessage().contains("jmmvm")) throw wrapped;
                }
            }
        }
        System.out.println(server.getAttribute(new ObjectName("java.lang:type=Threading"), "SynchronizerUsageSupported"));
    }
}
