#include "jmm/sync/read_locks.h"

#include "jmm/core/model_thread.h"
#include "runtime/jdk/known.h"

namespace jmmvm::jmm {
namespace {

constexpr std::string_view kReadWriteSync = "java/util/concurrent/locks/ReentrantReadWriteLock$Sync";
const KnownField<Object*> kFirstReader{kReadWriteSync, "firstReader"};
const KnownField<Object*> kReadHolds{kReadWriteSync, "readHolds"};
const KnownField<int32_t> kHoldCount{"java/util/concurrent/locks/ReentrantReadWriteLock$Sync$HoldCounter", "count"};
const KnownField<Object*> kThreadLocals{"java/lang/Thread", "threadLocals"};
const KnownField<Array*> kThreadLocalTable{"java/lang/ThreadLocal$ThreadLocalMap", "table"};
const KnownField<Object*> kEntryValue{"java/lang/ThreadLocal$ThreadLocalMap$Entry", "value"};
const KnownField<Object*> kReferent{"java/lang/ref/Reference", "referent"};

}  // namespace

// A ReentrantReadWriteLock keeps its first reader in a field, and a count for each other one in a ThreadLocal.
bool holds_read_lock(const Object* thread_object, const Object* sync) {
    if (kFirstReader.get(sync) == thread_object) return true;
    const Object* locals = kThreadLocals.get(thread_object);
    const Array* entries = locals != nullptr ? kThreadLocalTable.get(locals) : nullptr;
    for (int32_t index = 0; entries != nullptr && index < entries->length(); ++index) {
        const Object* entry = entries->at(index);
        if (entry == nullptr || kReferent.get(entry) != kReadHolds.get(sync)) continue;
        return kEntryValue.get(entry) != nullptr && kHoldCount.get(kEntryValue.get(entry)) > 0;
    }
    return false;
}

Object* first_reader_of(const Object* sync) { return kFirstReader.get(sync); }

void track_read_lock(ModelThread& thread, Frame& frame) {
    if (frame.method->holder->name != kReadWriteSync || frame.method->flags.is_static() || frame.method->is_constructor)
        return;
    Object* sync = frame.slots()->reference();
    std::erase_if(thread.read_synchronizers, [&](const KeptObject& known) {
        return known.get() == sync || !holds_read_lock(thread.java->thread_object, known.get());
    });
    thread.read_synchronizers.emplace_back(sync);
}

}  // namespace jmmvm::jmm
