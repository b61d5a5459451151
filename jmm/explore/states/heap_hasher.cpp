#include "jmm/explore/states/heap_hasher.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <string_view>

#include "jmm/core/execution.h"
#include "jmm/explore/states/hashing.h"
#include "jmm/library/code_kinds.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/known.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr std::string_view kPool = "java/util/concurrent/ThreadPoolExecutor";
constexpr std::string_view kWorker = "java/util/concurrent/ThreadPoolExecutor$Worker";
const KnownClass kPoolClass{kPool};
const KnownField<Object*> kWorkersOfPool{kPool, "workers"};
const KnownField<int32_t> kLargestPoolSize{kPool, "largestPoolSize"};
const KnownField<int64_t> kTasksOfPool{kPool, "completedTaskCount"};
const KnownField<int64_t> kTasksOfWorker{kWorker, "completedTasks"};
const KnownField<Object*> kNameOfThread{"java/lang/Thread", "name"};
const KnownField<int64_t> kIdOfThread{"java/lang/Thread", "tid"};
const KnownField<int64_t> kAddressOfThread{"java/lang/Thread", "eetop"};
const KnownClass kClassLoader{"java/lang/ClassLoader"};

constexpr size_t kWord = sizeof(uint32_t);
constexpr ObjectId kBaselineSeed = 1;

uint64_t hash_of_bytes(const void* bytes, size_t size) {
    return std::hash<std::string_view>()({static_cast<const char*>(bytes), size});
}
uint64_t hash_of_text(std::string_view text) { return hash_of_bytes(text.data(), text.size()); }

// The VM's bookkeeping, which leads to all classes and threads. Only the identity of these objects counts.
bool is_opaque(const Class& klass) {
    constexpr auto kNames = std::to_array<std::string_view>(
        {"java/lang/Module", "java/lang/ThreadGroup", "java/security/AccessControlContext",
         "java/security/ProtectionDomain", "java/lang/invoke/MethodTypeForm", "java/lang/invoke/LambdaForm",
         "java/lang/invoke/VarForm", "java/lang/invoke/ResolvedMethodName"});
    return klass.kind == ClassKind::kMirror || klass.is_subtype_of(kClassLoader.get()) ||
           std::ranges::count(kNames, klass.name) != 0;
}

// The set is ordered by identity hashes, and says no more than the workers' own stacks do.
uint32_t offset_of_workers(const Class& klass) {
    const Class* pool = kPoolClass.if_loaded();
    return pool != nullptr && klass.is_subtype_of(*pool) ? kWorkersOfPool.offset() : 0;
}

template <typename Action>
void for_each_reference(Object* object, Action action) {
    const Class& klass = object->klass();
    if (klass.kind == ClassKind::kReferenceArray) {
        const auto* array = static_cast<Array*>(object);
        for (int32_t index = 0; index < array->length(); ++index) action(array->at(index));
    }
    const uint32_t skipped = offset_of_workers(klass);
    for (const uint32_t offset : klass.reference_offsets) {
        if (offset != skipped) action(object->get<Object*>(offset));
    }
}

class RootLister final : public RootVisitor {
public:
    void visit(Object*& root) override { roots.push_back(root); }
    std::vector<Object*> roots;
};

}  // namespace

HeapHasher::HeapHasher() {
    RootLister lister;
    visit_thread_roots(*execution.running->java, lister);
    for (const Class* klass : program_classes()) {
        for (const uint32_t offset : klass->static_reference_offsets)
            lister.roots.push_back(klass->mirror->get<Object*>(offset));
    }
    for (size_t index = 0; Object * root : lister.roots) add_to_baseline(root, combine(kBaselineSeed, index++));
}

void HeapHasher::add_to_baseline(Object* root, ObjectId first_id) {
    const size_t first = baseline_.size();
    // False if the object stays outside. A fixed number would keep a pool's first worker from being like the others.
    const auto add = [&](Object* object) {
        if (object == nullptr || baseline_ids_.contains(object)) return true;
        const Class& klass = object->klass();
        if (klass.kind == ClassKind::kMirror) return true;
        if (klass.name == kWorker || klass.is_subtype_of(*core_classes().thread)) return false;
        const ObjectId id = combine(first_id, baseline_.size() - first);
        const size_t size = is_opaque(klass) ? 0 : size_of(object) - Object::kFieldsOffset;
        baseline_ids_.emplace(object, id);
        baseline_.push_back({object, id, copies_.size(), size, false});
        copies_.insert(copies_.end(), object->address_at(Object::kFieldsOffset),
                       object->address_at(Object::kFieldsOffset + size));
        return true;
    };
    add(root);
    for (size_t index = first; index < baseline_.size(); ++index) {
        if (baseline_[index].size == 0) continue;
        bool is_closed = true;
        for_each_reference(baseline_[index].object, [&](Object* referent) { is_closed &= add(referent); });
        baseline_[index].is_always_hashed = !is_closed;
    }
}

void HeapHasher::note_jdk_static(Variable variable, bool is_write) {
    if (!is_write && !variable.is_reference()) return;
    const Field* field = field_at(variable.base, variable.offset);
    if (field == nullptr || !field->flags.is_static()) return;
    const auto id = [&] { return combine(identity_of(*field->holder), field->offset); };
    if (variable.is_reference() && read_statics_.insert(field).second)
        add_to_baseline(from_bits<Object*>(variable.in_heap()), id());
    if (!is_write || std::ranges::count(written_statics_, field) != 0) return;
    written_statics_.push_back(field);
    std::ranges::sort(written_statics_, {},
                      [&](const Field* each) { return combine(identity_of(*each->holder), each->offset); });
}

void HeapHasher::visit(RootVisitor& weak_visitor) {
    baseline_ids_.clear();
    for (BaselineObject& each : baseline_) {
        if (each.object != nullptr) weak_visitor.visit(each.object);
        if (each.object != nullptr) baseline_ids_.emplace(each.object, each.id);
        each.is_always_hashed = true;
    }
}

// A hidden class is named by a counter and an address, so its contents stand for it.
uint64_t HeapHasher::identity_of(const Class& klass) {
    if (const auto known = identities_.find(&klass); known != identities_.end()) return known->second;
    uint64_t identity = klass.is_hidden ? 0 : hash_of_text(klass.name);
    if (klass.is_hidden) {
        const ConstantPool& pool = klass.pool();
        for (uint32_t index = 1; index < pool.size(); ++index) {
            if (pool.tag(index) == ConstantTag::kUtf8 &&
                pool.utf8(index).find(klass.file->name) == std::string_view::npos) {
                identity = combine(identity, hash_of_text(pool.utf8(index)));
            }
        }
        for (const MethodInfo& method : klass.file->methods)
            identity = combine(identity, hash_of_bytes(method.code.bytecode.data(), method.code.bytecode.size()));
    }
    return identities_[&klass] = identity;
}

std::span<Class* const> HeapHasher::program_classes() {
    // An unloaded class has no mirror, and has left the list.
    if (newest_listed_ != nullptr && newest_listed_->mirror == nullptr) {
        newest_listed_ = nullptr;
        program_classes_.clear();
    }
    std::erase_if(program_classes_, [](const Class* klass) { return klass->mirror == nullptr; });
    const size_t known = program_classes_.size();
    for (Class* klass = newest_class(); klass != newest_listed_; klass = klass->previously_loaded) {
        if (klass->file == nullptr || kind_of(*klass) != CodeKind::kProgram) continue;
        const bool has_statics =
            std::ranges::any_of(klass->fields, [](const Field& field) { return field.flags.is_static(); });
        if (has_statics || klass->find_declared_method("<clinit>", "()V") != nullptr) program_classes_.push_back(klass);
    }
    newest_listed_ = newest_class();
    if (program_classes_.size() != known)
        std::ranges::sort(program_classes_, {}, [&](const Class* klass) { return identity_of(*klass); });
    return program_classes_;
}

void HeapHasher::begin(bool ignores_pool_statistics) {
    ignores_pool_statistics_ = ignores_pool_statistics;
    ids_.clear();
    queue_.clear();
    anonymous_.clear();
    next_ = 0;
    total_ = 0;

    for (Class* klass : program_classes()) {
        if (klass->state >= ClassState::kBeingInitialized) add_statics(*klass);
    }
    add_statics(*core_classes().thread);
    for (const Field* field : written_statics_) {
        if (field->holder->mirror == nullptr) continue;  // Unloaded.
        const Variable variable{field->holder->mirror, field->offset, storage_type(field->type)};
        const Bits value = variable.is_reference() ? id_of(from_bits<Object*>(variable.in_heap())) : variable.in_heap();
        total_ += combine(identity_of(*field->holder), field->offset, value);
    }

    // The baseline grows in an order that depends on the execution, so the queue is sorted.
    const size_t first = queue_.size();
    for (const BaselineObject& each : baseline_) {
        if (each.object == nullptr) continue;
        const bool has_changed = each.is_always_hashed || std::memcmp(each.object->address_at(Object::kFieldsOffset),
                                                                      copies_.data() + each.copy, each.size) != 0;
        if (has_changed) queue_.push_back({each.object, each.id});
    }
    std::ranges::sort(std::span(queue_).subspan(first), {}, &Visited::id);
}

void HeapHasher::add_statics(Class& klass) {
    const uint64_t contents = hash_of_words(klass.mirror, klass.mirror->klass().instance_size, klass.mirror_size,
                                            klass.static_reference_offsets, {});
    total_ += combine(identity_of(klass), static_cast<uint64_t>(klass.state.load()), contents);
}

ObjectId HeapHasher::id_if_met(const Object* object) const {
    for (const auto* known : {&baseline_ids_, &ids_}) {
        if (const auto found = known->find(object); found != known->end()) return found->second;
    }
    return 0;
}

ObjectId HeapHasher::id_of(Object* object) {
    if (object == nullptr) return 0;
    if (object->klass().kind == ClassKind::kMirror) return identity_of(class_of_mirror(object));
    if (const ObjectId known = id_if_met(object)) return known;
    const ObjectId id = ids_.size() + 1;
    ids_.emplace(object, id);
    queue_.push_back({object, id});
    return id;
}

HeapHasher::Visited HeapHasher::hash_next() {
    if (next_ == queue_.size()) return {};
    const Visited visited = queue_[next_++];
    total_ += combine(visited.id, identity_of(visited.object->klass()), hash_of_contents(visited.object));
    return visited;
}

// The header is left out. Locks are in their holders' records, and an identity hash is arbitrary anyway.
uint64_t HeapHasher::hash_of_contents(Object* object) {
    const Class& klass = object->klass();
    if (klass.kind == ClassKind::kPrimitiveArray)
        return hash_of_bytes(object->address_at(Array::kLengthOffset), size_of(object) - Array::kLengthOffset);
    if (klass.kind == ClassKind::kReferenceArray) {
        uint64_t hash = 0;
        for_each_reference(object, [&](Object* element) { hash = combine(hash, id_of(element)); });
        return hash;
    }
    if (is_opaque(klass)) return 0;

    std::vector<uint32_t> skipped;
    const auto skip_long = [&](uint32_t offset) {
        skipped.insert(skipped.end(), {offset, static_cast<uint32_t>(offset + kWord)});
    };
    uint64_t is_alive = 0;
    if (klass.is_subtype_of(*core_classes().thread)) {
        is_alive = kAddressOfThread.get(object) != 0 ? 1 : 0;
        skip_long(kAddressOfThread.offset());
        if (std::ranges::count(anonymous_, object) != 0) {
            skipped.push_back(kNameOfThread.offset());
            skip_long(kIdOfThread.offset());
        }
    } else if (const uint32_t workers = offset_of_workers(klass)) {
        skipped.push_back(workers);
        if (ignores_pool_statistics_) {
            skipped.push_back(kLargestPoolSize.offset());
            skip_long(kTasksOfPool.offset());
        }
    } else if (klass.name == kWorker && ignores_pool_statistics_) {
        skip_long(kTasksOfWorker.offset());
    }
    return combine(is_alive,
                   hash_of_words(object, Object::kFieldsOffset, klass.instance_size, klass.reference_offsets, skipped));
}

uint64_t HeapHasher::hash_of_words(Object* object, size_t start, size_t end, std::span<const uint32_t> references,
                                   std::span<const uint32_t> skipped) {
    uint64_t hash = 0;
    for (size_t offset = start; offset < end; offset += kWord) {
        if (std::ranges::find(skipped, offset) != skipped.end()) continue;
        const bool is_reference = std::ranges::find(references, offset) != references.end();
        hash = combine(hash, is_reference ? id_of(object->get<Object*>(offset)) : object->get<uint32_t>(offset));
    }
    return hash;
}

}  // namespace jmmvm::jmm
