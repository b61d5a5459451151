// The beans for memory, pools and collectors follow what the collector does.
// flags: -Xmx64m -Xmn8m
import com.sun.management.GarbageCollectionNotificationInfo;
import com.sun.management.GcInfo;
import java.lang.management.*;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import javax.management.NotificationEmitter;
import javax.management.openmbean.CompositeData;

public class MemoryBeans {
    static Object kept;

    public static void main(String[] args) throws Exception {
        List<GarbageCollectorMXBean> collectors = ManagementFactory.getGarbageCollectorMXBeans();
        for (var each : collectors) System.out.println(each.getName() + List.of(each.getMemoryPoolNames()));
        GarbageCollectorMXBean young = collectors.get(0), full = collectors.get(1);
        for (long count = young.getCollectionCount(); young.getCollectionCount() == count;) kept = new byte[1000];

        var events = new LinkedBlockingQueue<GarbageCollectionNotificationInfo>();
        ((NotificationEmitter) full).addNotificationListener((event, unused) ->
                events.add(GarbageCollectionNotificationInfo.from((CompositeData) event.getUserData())), null, null);
        kept = new byte[20 << 20];
        System.out.println(ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() > 20 << 20);
        kept = null;
        long count = full.getCollectionCount();
        System.gc();
        GcInfo last = ((com.sun.management.GarbageCollectorMXBean) full).getLastGcInfo();
        System.out.println(full.getCollectionCount() - count + " " + (last.getId() - count) + " "
                + (last.getMemoryUsageBeforeGc().get("Tenured Gen").getUsed() > 20 << 20) + " "
                + (last.getMemoryUsageAfterGc().get("Tenured Gen").getUsed() < 20 << 20));
        GarbageCollectionNotificationInfo event;
        do event = events.take(); while (event.getGcInfo().getId() != last.getId());
        System.out.println(event.getGcName() + ", " + event.getGcAction() + ", " + event.getGcCause());

        for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
            if (pool.getType() != MemoryType.HEAP) continue;
            System.out.println(pool.getName() + new java.util.TreeSet<>(List.of(pool.getMemoryManagerNames())) + " "
                    + (pool.getPeakUsage().getUsed() > 20 << 20) + " " + (pool.getCollectionUsage().getUsed() > 0));
            pool.resetPeakUsage();
            System.out.println(pool.getPeakUsage().getUsed() > 20 << 20);
        }
        System.out.println(ManagementFactory.getMemoryMXBean().getNonHeapMemoryUsage().getUsed() > 0);
    }
}
