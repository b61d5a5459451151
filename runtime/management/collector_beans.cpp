// The natives behind GarbageCollectorMXBean: totals, the last collection's GcInfo, and notifications.
#include "runtime/classes/core_classes.h"
#include "runtime/frames/calls.h"
#include "runtime/management/memory_beans.h"
#include "runtime/management/memory_history.h"
#include "runtime/management/uptime.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

const KnownClass kMemoryUsage{"java/lang/management/MemoryUsage"};
const KnownMethod kNewGcInfo{"com/sun/management/GcInfo", "<init>",
                             "(Lcom/sun/management/internal/GcInfoBuilder;JJJ[Ljava/lang/management/MemoryUsage;"
                             "[Ljava/lang/management/MemoryUsage;[Ljava/lang/Object;)V"};
const KnownMethod kGetBuilder{kExtendedCollectorImpl, "getGcInfoBuilder",
                              "()Lcom/sun/management/internal/GcInfoBuilder;"};
const KnownMethod kNotify{kExtendedCollectorImpl, "createGCNotification",
                          "(JLjava/lang/String;Ljava/lang/String;Ljava/lang/String;Lcom/sun/management/GcInfo;)V"};

int64_t collection_count(JavaThread& /*thread*/, Object* self) {
    return collection_totals(kind_of_collector(self)).count;
}
int64_t collection_millis(JavaThread& /*thread*/, Object* self) {
    return collection_totals(kind_of_collector(self)).nanos / kNanosPerMilli;
}

Result<Array*> new_usage_array(JavaThread& thread, const PoolUsages& usages) {
    const Result<Class*> type = kMemoryUsage.load(thread);
    if (!type) return kThrown;
    return new_array_from(thread, **type, usages,
                          [&](const SpaceUsage& each) { return new_memory_usage(thread, each); });
}

// GcInfo has room for attributes that only one collector has. This one has none.
int32_t extra_attribute_count() { return 0; }

Result<Object*> new_gc_info(JavaThread& thread, Handle<> builder, const CollectionRecord& record) {
    const Result<Array*> made_before = new_usage_array(thread, record.before);
    if (!made_before) return kThrown;
    const Rooted<> before(thread, *made_before);
    const Result<Array*> made_after = new_usage_array(thread, record.after);
    if (!made_after) return kThrown;
    const Rooted<> after(thread, *made_after);
    const Result<Array*> extras = allocate_array_of(thread, *core_classes().object, extra_attribute_count());
    if (!extras) return kThrown;
    return construct(thread, kNewGcInfo, builder, record.number, record.start_millis, record.end_millis, before, after,
                     Rooted<>(thread, *extras));
}

Result<Object*> last_gc_info(JavaThread& thread, Handle<> builder, Object* collector) {
    const std::optional<CollectionRecord> record = last_collection(kind_of_collector(collector));
    if (!record) return nullptr;
    return new_gc_info(thread, builder, *record);
}

Result<> notify_listeners(JavaThread& thread, const CollectionRecord& record) {
    const Rooted<> bean(thread, *collector_bean(thread, record.kind));
    if (bean.is_null()) return kThrown;
    const Rooted<> builder(thread, *call<Object*>(thread, kGetBuilder, bean));
    if (builder.is_null()) return kThrown;
    const Rooted<> info(thread, *new_gc_info(thread, builder, record));
    if (info.is_null()) return kThrown;
    const bool is_young = record.kind == CollectionKind::kYoung;
    const Rooted<> action(thread, *new_string(thread, is_young ? "end of minor GC" : "end of major GC"));
    if (action.is_null()) return kThrown;
    const Rooted<> cause(thread, *new_string(thread, record.cause));
    if (cause.is_null()) return kThrown;
    const Rooted<> name(thread, name_of_collector(bean.get()));
    return call(thread, kNotify, bean, start_time_millis() + record.end_millis, name, action, cause, info);
}

void run_notifier(JavaThread& thread) {
    if (!create_thread_object(thread, "Notification Thread", {}, true)) return print_pending_exception(thread);
    while (true) {
        if (!notify_listeners(thread, await_watched_collection(thread))) print_pending_exception(thread);
    }
}

// The first listener starts the thread that calls them all.
Result<> enable_notifications(JavaThread& thread, Handle<> self, Object* /*self_again*/, bool is_on) {
    static std::atomic<bool> has_notifier = false;
    if (!has_notifier.exchange(true) && !start_service_thread(thread, run_notifier)) {
        has_notifier = false;
        return throw_new(thread, kOutOfMemoryError, "unable to create the notification thread");
    }
    watch_collections(kind_of_collector(self.get()), is_on);
    return {};
}

const Builtins kTotalNatives{
    "sun/management/GarbageCollectorImpl",
    {builtin<collection_count>("getCollectionCount"), builtin<collection_millis>("getCollectionTime")}};
const Builtins kNotificationNatives{kExtendedCollectorImpl, {builtin<enable_notifications>("setNotificationEnabled")}};
const Builtins kInfoNatives{"com/sun/management/internal/GcInfoBuilder",
                            {builtin<extra_attribute_count>("getNumGcExtAttributes"),
                             builtin<nothing_to_do>("fillGcAttributeInfo"), builtin<last_gc_info>("getLastGcInfo0")}};

}  // namespace
}  // namespace jmmvm::inline runtime
