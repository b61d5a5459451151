// Hashes the part of the heap that the program can reach, in a way that ignores where objects lie.
//
// Objects are numbered in the order in which a walk from the roots meets them, and a reference counts as that number.
// So two heaps of the same shape and contents get the same hash, whichever thread allocated what first.
//
// Most of what can be reached is the same in all states: it was made before the second thread started, or hangs on one
// of the JDK's static fields. Those objects form the baseline. Each has a fixed number and a copy of its contents, and
// is hashed only if it differs from the copy.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "jmm/memory/variable.h"
#include "vm/heap/root_visitor.h"

namespace jmmvm::jmm {

using ObjectId = uint64_t;  // 0 for null.

class HeapHasher {
public:
    // Takes the baseline. Reaches no safepoint, and neither do the others.
    HeapHasher();

    // The JDK's static fields are too many to walk, so they count only once the execution has used them.
    void note_jdk_static(Variable variable, bool is_write);
    void visit(RootVisitor& weak_visitor);

    // ---- Hashing one state: begin, then any of the next three, then the total. ----
    struct Visited {
        Object* object;
        ObjectId id;
    };

    // `ignores_pool_statistics` holds as long as the program has not asked a pool for them.
    void begin(bool ignores_pool_statistics);
    // The Thread's name and id are left out.
    void make_anonymous(const Object* thread_object) { anonymous_.push_back(thread_object); }
    // Numbers the object if it is new, and queues it.
    ObjectId id_of(Object* object);
    ObjectId id_if_met(const Object* object) const;
    bool is_in_baseline(const Object* object) const { return baseline_ids_.contains(object); }
    // Hashes the next queued object and returns it; null once there is none.
    Visited hash_next();
    uint64_t total() const { return total_; }

    // The same in every execution, in whatever order they load their classes.
    uint64_t identity_of(const Class& klass);

private:
    struct BaselineObject {
        Object* object;  // Null once it has died.
        ObjectId id;
        size_t copy;  // In copies_.
        size_t size;
        bool is_always_hashed;  // It refers to an object outside the baseline, or a collection has moved things.
    };

    void add_to_baseline(Object* root, ObjectId first_id);
    void add_statics(Class& klass);
    std::span<Class* const> program_classes();
    uint64_t hash_of_contents(Object* object);
    uint64_t hash_of_words(Object* object, size_t start, size_t end, std::span<const uint32_t> references,
                           std::span<const uint32_t> skipped);

    std::vector<BaselineObject> baseline_;
    std::unordered_map<const Object*, ObjectId> baseline_ids_;
    std::vector<std::byte> copies_;
    std::unordered_set<const void*> read_statics_;  // By Field.
    std::vector<const Field*> written_statics_;

    std::unordered_map<const Class*, uint64_t> identities_;
    std::vector<Class*> program_classes_;  // Those with static fields or an initialiser, by identity.
    const Class* newest_listed_ = nullptr;

    std::unordered_map<const Object*, ObjectId> ids_;
    std::vector<Visited> queue_;
    size_t next_ = 0;
    std::vector<const Object*> anonymous_;
    bool ignores_pool_statistics_ = false;
    uint64_t total_ = 0;
};

}  // namespace jmmvm::jmm
