#include "jmm/causality/object_names.h"

#include <fmt/format.h>

#include <algorithm>

#include "jmm/core/execution.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/initialization.h"
#include "runtime/classes/loading.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/known.h"
#include "runtime/memory/allocation.h"
#include "runtime/values/strings.h"
#include "vm/heap/root_visitor.h"
#include "vm/support/fnv_hash.h"

namespace jmmvm::jmm {
namespace {

using Kind = ObjectName::Kind;

constexpr size_t kMostNamedObjects = 200'000;
constexpr int32_t kLowestCachedInteger = -128;

const KnownField<int32_t> kIntegerValue{"java/lang/Integer", "value"};
const KnownClass kIntegerCache{"java/lang/Integer$IntegerCache"};
const KnownField<Array*> kCachedIntegers{"java/lang/Integer$IntegerCache", "cache"};

uint32_t hash_of_text(const std::string& text) { return std::max<uint32_t>(FnvHash().add(text).value(), 1); }

bool is_numbered(const ObjectName& name) { return name.kind == Kind::kAllocated || name.kind == Kind::kAdopted; }

// Null if there is none.
Object* cached_integer(int32_t value) {
    if (kIntegerCache.if_loaded() == nullptr || !kIntegerCache.get().is_initialized()) return nullptr;
    const int64_t index = int64_t{value} - kLowestCachedInteger;
    const Array* cache = kCachedIntegers.get_static();
    return index >= 0 && index < cache->length() ? cache->at(static_cast<int32_t>(index)) : nullptr;
}

// Whether a thread may see the object with all its fields at their defaults. A final field rules that out (JLS 17.5),
// and of the library's objects only the atomics are modelled.
bool may_be_seen_unconstructed(const Class& klass) {
    if (klass.is_array()) return true;
    for (const Class* declarer = &klass; declarer->super != nullptr; declarer = declarer->super) {
        const bool is_modelled =
            is_fully_modelled(kind_of(*declarer)) || declarer->package() == "java/util/concurrent/atomic";
        if (declarer->declares_final_fields || !is_modelled || kind_of(*declarer) == CodeKind::kLibrary) return false;
    }
    return true;
}

// The JDK's initialisers order nothing, so it does not matter which thread runs them.
bool needs_initializer(const Class& klass) {
    for (const Class* declarer = &klass; declarer != nullptr && !declarer->is_initialized();
         declarer = declarer->super) {
        if (kind_of(*declarer) == CodeKind::kProgram && declarer->find_declared_method("<clinit>", "()V") != nullptr)
            return true;
    }
    return false;
}

}  // namespace

uint32_t hash_of(const ObjectName& name) {
    return hash_of_text(
        fmt::format("{} {} {} {} {}", static_cast<int>(name.kind), name.text, name.thread, name.number, name.length));
}

StableNames::NamedThread* StableNames::find(const ModelThread& thread) {
    const auto found = std::find_if(threads_.rbegin(), threads_.rend(),
                                    [&](const NamedThread& each) { return each.thread == &thread; });
    return found == threads_.rend() ? nullptr : &*found;
}

void StableNames::thread_created(const ModelThread& child, const ModelThread* parent) {
    NamedThread* named = parent != nullptr ? find(*parent) : nullptr;
    const ThreadName name = named != nullptr ? hash_of_text(fmt::format("{}.{}", named->name, ++named->children)) : 1;
    threads_.push_back({&child, name, child.epoch});
}

ThreadName StableNames::name_of(const ModelThread& thread) const {
    const auto found = std::ranges::find(threads_, &thread, &NamedThread::thread);
    return found == threads_.end() ? 0 : found->name;
}

Object* StableNames::allocated(Object* object) {
    const ModelThread& thread = *execution.running;
    if (!execution.has_booted || thread.is_atomic() || objects_.size() >= kMostNamedObjects) return object;
    NamedThread* named = find(thread);
    if (named == nullptr || !is_called_by_program(*thread.java->top_frame)) return object;
    const Class& klass = object->klass();
    ObjectName name{Kind::kAllocated, std::string(klass.name), named->name, ++named->allocations[&klass],
                    klass.is_array() ? static_cast<Array*>(object)->length() : 0};
    if (const auto early = early_.find(name); early != early_.end()) {
        if (early->second.get() != nullptr) return early->second.get();
        early->second = KeptObject(object);
        if (may_be_seen_unconstructed(klass)) share(object, Escape::kInProgram);
    }
    objects_[object] = {std::move(name), thread.epoch};
    return object;
}

void StableNames::adopt(Object* object) {
    if (execution.running == nullptr || objects_.size() >= kMostNamedObjects || objects_.contains(object)) return;
    NamedThread* named = find(*execution.running);
    if (named == nullptr) return;
    const Class& klass = object->klass();
    // A hidden class has another name in each execution. A box or a string is best known by its value.
    const bool gets_number = !klass.is_hidden && is_fully_modelled(kind_of(klass));
    if (!gets_number && &klass != core_classes().string) return;
    ObjectName name = gets_number
                          ? ObjectName{Kind::kAdopted, std::string(klass.name), named->name, ++named->adoptions[&klass]}
                          : ObjectName{Kind::kOther, to_utf8(object)};
    if (const auto early = early_.find(name); early != early_.end()) early->second = KeptObject(object);
    objects_[object] = {std::move(name), execution.running->epoch};
}

void StableNames::expect_early_use(const std::vector<CommittedRead>& reads) {
    for (const CommittedRead& read : reads) {
        if (is_numbered(read.sees.object)) early_.try_emplace(read.sees.object);
    }
    if (early_.empty()) return;
    for (const auto& [object, allocation] : objects_) {
        if (const auto early = early_.find(allocation.name); early != early_.end()) early->second = KeptObject(object);
    }
}

ObjectName StableNames::name_of(const Object* object) const {
    if (object == nullptr) return {};
    const Class& klass = object->klass();
    if (const auto found = objects_.find(const_cast<Object*>(object)); found != objects_.end())
        return found->second.name;
    if (&klass == core_classes().string) return {Kind::kString, to_utf8(object)};
    if (klass.name != "java/lang/Integer") return {Kind::kOther, std::string(klass.name)};
    const int32_t value = kIntegerValue.get(object);
    return {cached_integer(value) == object ? Kind::kInteger : Kind::kOther, std::string(klass.name), 0, value};
}

std::optional<uint32_t> StableNames::name_of(Variable variable) const {
    if (variable.is_native) return std::nullopt;
    const bool is_static = variable.base->klass().kind == ClassKind::kMirror;
    const ObjectName owner =
        is_static ? ObjectName{Kind::kOther, std::string(class_of_mirror(variable.base).name)} : name_of(variable.base);
    if (!is_static && !is_numbered(owner)) return std::nullopt;
    return hash_of_text(fmt::format("{} {} {}", hash_of(owner), variable.offset, variable.size()));
}

Object* StableNames::allocate_early(const ObjectName& name) {
    JavaThread& thread = *execution.running->java;
    const CodeLocation reader = program_location(thread.top_frame);
    const Result<Class*> klass = load_class(thread, *reader.method->holder->loader, name.text);
    Result<Object*> made = nullptr;
    if (klass && klass->is_array()) {
        made = allocate_array(thread, **klass, name.length);
    } else if (klass && may_be_seen_unconstructed(**klass) && !needs_initializer(**klass) &&
               initialize_class(thread, **klass)) {
        made = allocate_instance(thread, **klass);
    }
    thread.pending_exception = nullptr;  // The read then waits for its write instead.
    return made ? *made : nullptr;
}

Object* StableNames::obtain_early(const ObjectName& name) {
    JavaThread& thread = *execution.running->java;
    if (name.kind == Kind::kInteger) return cached_integer(name.number);
    if (name.kind == Kind::kString) {
        const Result<Object*> literal = intern_string(thread, name.text);
        thread.pending_exception = nullptr;
        return literal ? *literal : nullptr;
    }
    if (!is_numbered(name)) return nullptr;
    KeptObject& kept = early_[name];
    if (kept.get() == nullptr) {
        Object* made = name.kind == Kind::kAllocated ? allocate_early(name) : nullptr;
        if (made == nullptr) return nullptr;
        // Loading the class may have let the object's own thread get to it.
        if (kept.get() == nullptr) {
            kept = KeptObject(made);
            objects_[made] = {name, execution.running->epoch};
        }
    }
    Object* object = kept.get();
    if (!is_always_obtainable(object)) return nullptr;
    share(object, Escape::kInProgram);
    return object;
}

bool StableNames::is_always_obtainable(const Object* object) const {
    const auto found = objects_.find(const_cast<Object*>(object));
    if (found == objects_.end()) return name_of(object).kind != Kind::kOther;
    const auto& [name, epoch] = found->second;
    return (name.kind == Kind::kAllocated && may_be_seen_unconstructed(object->klass())) ||
           (is_numbered(name) && execution.running->clock.covers(epoch));
}

void StableNames::visit(RootVisitor& weak_visitor) {
    for (auto& [old_address, allocation] : std::exchange(objects_, {})) {
        Object* object = old_address;
        weak_visitor.visit(object);
        if (object != nullptr) objects_[object] = std::move(allocation);
    }
}

}  // namespace jmmvm::jmm
