// The natives of jmmvm.Inspect. Its Java side has checked the arguments.
#include "runtime/classes/layout_report.h"
#include "runtime/locks/biased_locking.h"
#include "runtime/locks/header_change.h"
#include "runtime/locks/lock_holder.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/strings.h"
#include "vm/objects/object_layout.h"

namespace jmmvm::inline runtime {
namespace {

int64_t mark_word(Object* object) { return static_cast<int64_t>(stable_mark(object).bits()); }

void read_header(JavaThread& thread, Handle<> object, Handle<Array> words, Handle<Array> owners) {
    const auto thread_object_of = [](const JavaThread* owner) {
        return owner != nullptr ? owner->thread_object : nullptr;
    };
    const LockedThreads threads(thread);
    const WorldStop world(threads);
    const MarkWord mark = object->mark();
    words->put<uint64_t>(0, mark.bits());
    words->put<uint64_t>(1, undisplaced_header(object.get()).bits());
    if (mark.has_bias_pattern()) owners->put(0, thread_object_of(find_bias_owner(threads, mark)));
    owners->put(1, thread_object_of(find_lock_holder(threads, object.get())));
}

int32_t revocation_count(Object* mirror) {
    return static_cast<int32_t>(class_of_mirror(mirror).bias_history.revocations);
}

int64_t layout_size(Object* mirror, Object* instance) {
    return static_cast<int64_t>(instance != nullptr ? size_of(instance) : layout_of(class_of_mirror(mirror), 0).size);
}

Result<Object*> layout_table(JavaThread& thread, Object* mirror, Object* instance) {
    return new_string(thread,
                      instance != nullptr ? describe_layout(instance) : describe_layout(class_of_mirror(mirror)));
}

int32_t field_offset(Object* mirror, Object* name) {
    const std::string wanted = to_modified_utf8(name);
    for (const Class* holder = &class_of_mirror(mirror); holder != nullptr; holder = holder->super) {
        for (const Field& field : holder->fields) {
            if (field.name == wanted && !field.flags.is_static()) return static_cast<int32_t>(field.offset);
        }
    }
    return -1;
}

const Builtins kInspectNatives{"jmmvm/Inspect",
                               {
                                   builtin<mark_word>("markWord"),
                                   builtin<read_header>("readHeader"),
                                   builtin<revocation_count>("revocationCount"),
                                   builtin<layout_size>("layoutSize"),
                                   builtin<layout_table>("layoutTable"),
                                   builtin<field_offset>("fieldOffset"),
                               }};

}  // namespace
}  // namespace jmmvm::inline runtime
