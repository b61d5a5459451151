// Names for threads and objects that stay the same from one execution to the next, whatever their order and addresses.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "jmm/causality/commitment.h"
#include "jmm/core/kept_object.h"
#include "jmm/core/vector_clock.h"
#include "jmm/memory/variable.h"

namespace jmmvm::jmm {

struct ModelThread;

class StableNames {
public:
    struct NamedThread {
        const ModelThread* thread;
        ThreadName name;
        Epoch first_epoch;
        uint32_t children = 0;
        std::unordered_map<const Class*, int32_t> allocations{};
        std::unordered_map<const Class*, int32_t> adoptions{};
    };

    void thread_created(const ModelThread& child, const ModelThread* parent);
    ThreadName name_of(const ModelThread& thread) const;
    const std::vector<NamedThread>& threads() const { return threads_; }

    // The running thread has allocated the object. Returns the one to use: another, if a read has needed it earlier.
    Object* allocated(Object* object);
    // The running thread is about to use or share an object that is private to it. This names it, if no `new` has.
    void adopt(Object* object);
    // Those that committed reads will get. Other threads can reach them from the moment when they are allocated.
    void expect_early_use(const std::vector<CommittedRead>& reads);

    ObjectName name_of(const Object* object) const;
    // None if its object has no name of its own.
    std::optional<uint32_t> name_of(Variable variable) const;

    // For a read of a reference whose write is still to come. Null if the thread cannot have the object yet, because it
    // must be constructed first. A safepoint.
    Object* obtain_early(const ObjectName& name);
    // Whether the running thread could have had the object at any time, whatever its maker had done by then.
    bool is_always_obtainable(const Object* object) const;

    void visit(RootVisitor& weak_visitor);

private:
    struct Allocation {
        ObjectName name;
        Epoch epoch;
    };

    NamedThread* find(const ModelThread& thread);
    Object* allocate_early(const ObjectName& name);

    std::vector<NamedThread> threads_;
    std::unordered_map<Object*, Allocation> objects_;
    std::map<ObjectName, KeptObject> early_;  // Null until the object exists.
};

uint32_t hash_of(const ObjectName& name);

}  // namespace jmmvm::jmm
