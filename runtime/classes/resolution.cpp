#include "runtime/classes/resolution.h"

#include <fmt/core.h>
#include <fmt/format.h>

#include <unordered_map>

#include "runtime/classes/access.h"
#include "runtime/classes/loader_constraints.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/classes/repeated_errors.h"
#include "runtime/classes/unloading.h"
#include "runtime/invoke/call_sites.h"
#include "runtime/jdk/release.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "vm/bytecode/instruction.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {
namespace {

using CacheEntry = std::atomic<uint64_t>;

// JVMS 5.4.3: once an entry has failed with a LinkageError, it always fails with that error.
class Failures {
public:
    Object* find(const CacheEntry& entry) {
        if (!has_any_.load(std::memory_order_acquire)) return nullptr;
        const MutexGuard guard(mutex_);
        const auto found = errors_.find(&entry);
        return found == errors_.end() ? nullptr : *found->second;
    }

    void add(const CacheEntry& entry, Object* error) {
        const MutexGuard guard(mutex_);
        if (errors_.contains(&entry)) return;
        errors_.emplace(&entry, add_group_root(group_of(&entry), error));
        on_release(group_of(&entry), [this, &entry] { errors_.erase(&entry); });
        has_any_.store(true, std::memory_order_release);
    }

private:
    std::atomic<bool> has_any_ = false;
    Mutex mutex_;
    std::unordered_map<const CacheEntry*, Object**> errors_;
};

Failures failures;

template <typename T, typename Resolver>
Result<T> resolve_once(JavaThread& thread, Class& from, uint32_t index, Resolver resolve) {
    CacheEntry& entry = from.resolved[index];
    uint64_t cached = entry.load(std::memory_order_acquire);
    if (cached != 0) return std::bit_cast<T>(cached);
    if (Object* error = failures.find(entry)) return throw_again(thread, error);

    const Result<T> result = resolve();
    if (!result) {
        if (is_pending(thread, kLinkageError)) failures.add(entry, thread.pending_exception);
        return kThrown;
    }
    return entry.compare_exchange_strong(cached, std::bit_cast<uint64_t>(*result)) ? *result : std::bit_cast<T>(cached);
}

Result<Slot> compute_constant(JavaThread& thread, Class& from, uint32_t index) {
    const ConstantPool& pool = from.pool();
    switch (pool.tag(index)) {
        case ConstantTag::kInteger:
        case ConstantTag::kFloat: return Slot::of(pool.bits32(index));
        case ConstantTag::kLong:
        case ConstantTag::kDouble: return Slot::of(pool.bits64(index));
        case ConstantTag::kString: {
            const Result<Object*> string = intern_string(thread, pool.string(index));
            if (!string) return kThrown;
            return Slot::of(*string);
        }
        default: return compute_invoke_constant(thread, from, index);
    }
}

Result<> check_kind_of_holder(JavaThread& thread, const Class& named, bool expects_interface) {
    if (named.is_interface() == expects_interface) return {};
    return throw_new(thread, kIncompatibleClassChangeError,
                     fmt::format("Found {} {}, but {} was expected", expects_interface ? "class" : "interface",
                                 named.external_name(), expects_interface ? "interface" : "class"));
}

}  // namespace

Result<Class*> resolve_class(JavaThread& thread, Class& from, uint32_t index) {
    return resolve_once<Class*>(thread, from, index, [&]() -> Result<Class*> {
        const Result<Class*> klass = load_class(thread, *from.loader, from.pool().class_name(index));
        if (!klass || !check_class_access(thread, from, **klass)) return kThrown;
        return klass;
    });
}

Result<Field*> resolve_field_in(JavaThread& thread, Class* from, Class& named, NameAndType member) {
    Field* field = lookup_field(named, member.name, member.descriptor);
    if (field == nullptr && !jdk_release().describes_missing_fields)
        return throw_new(thread, kNoSuchFieldError, member.name);
    if (field == nullptr) {
        const Class& searched = named.is_array() ? *named.super : named;
        return throw_new(thread, kNoSuchFieldError,
                         fmt::format("Class {} does not have member field '{} {}'", searched.external_name(),
                                     to_source_type(member.descriptor), member.name));
    }
    if (from == nullptr) return field;
    if (!check_field_access(thread, *from, named, *field)) return kThrown;
    if (!impose_constraints(thread, *from, *field->holder, {field->name, field->descriptor})) return kThrown;
    return field;
}

Result<Method*> resolve_method_in(JavaThread& thread, Class* from, Class& named, NameAndType member) {
    Method* method = lookup_method(named, member.name, member.descriptor);
    if (method == nullptr || (method->is_constructor && method->holder != &named)) {
        return throw_new(thread, kNoSuchMethodError,
                         fmt::format("'{}'", to_source_method(named.name, member.name, member.descriptor)));
    }
    if (from == nullptr) return method;
    if (!check_method_access(thread, *from, named, *method)) return kThrown;
    if (!impose_constraints(thread, *from, *method->holder, {method->name(), method->descriptor()})) return kThrown;
    return method;
}

Result<Field*> resolve_field(JavaThread& thread, Class& from, uint32_t index) {
    return resolve_once<Field*>(thread, from, index, [&]() -> Result<Field*> {
        const MemberRef member = from.pool().member(index);
        const Result<Class*> named = resolve_class(thread, from, member.class_index);
        if (!named) return kThrown;
        return resolve_field_in(thread, &from, **named, {member.name, member.descriptor});
    });
}

Result<Selector> resolve_method(JavaThread& thread, Class& from, uint32_t index) {
    return resolve_once<Selector>(thread, from, index, [&]() -> Result<Selector> {
        const MemberRef member = from.pool().member(index);
        const Result<Class*> named = resolve_class(thread, from, member.class_index);
        const bool expects_interface = from.pool().tag(index) == ConstantTag::kInterfaceMethodref;
        if (!named || !check_kind_of_holder(thread, **named, expects_interface)) return kThrown;
        const Result<Method*> method = resolve_method_in(thread, &from, **named, {member.name, member.descriptor});
        if (!method) return kThrown;
        return Selector(**named, **method);
    });
}

Result<const Slot*> resolve_constant(JavaThread& thread, Class& from, uint32_t index) {
    if (from.pool().tag(index) == ConstantTag::kClass) {
        const Result<Class*> klass = resolve_class(thread, from, index);
        if (!klass) return kThrown;
        return reinterpret_cast<const Slot*>(&klass->mirror);
    }
    return resolve_once<const Slot*>(thread, from, index, [&]() -> Result<const Slot*> {
        const Result<Slot> value = compute_constant(thread, from, index);
        if (!value) return kThrown;
        const bool is_reference = loadable_type(from.pool(), static_cast<uint16_t>(index)) == BasicType::kReference;
        if (!is_reference) return &new_metadata_in<Slot>(group_of(&from), *value);
        return reinterpret_cast<const Slot*>(add_group_root(group_of(&from), value->as<Object*>()));
    });
}

}  // namespace jmmvm::inline runtime
