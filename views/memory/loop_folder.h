// Folds the rounds of loops, so that each source line of a loop takes one line of a trace.
//
// Steps have the same shape if they differ only in their objects and values. A step is counted with its thread's
// earlier ones of that shape, until a step of a new shape occurs. A new shape ends the loop of
// the thread that makes it, and those of other threads that it conflicts with. So two loops that take turns each
// stay on one line, while the write that one of them is waiting for stands between its rounds before and after.
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "views/memory/step.h"

namespace jmmvm::views {

// Steps of one shape.
struct Repeat {
    Step first;
    Step last;
    uint64_t count = 1;
};

// One step, or the folded steps of one thread at one source line. It stands where the first of them happened.
using Passage = std::vector<Repeat>;

class LoopFolder {
public:
    enum class Turns : uint8_t { kFolded, kKept };  // kKept: a loop also ends whenever another thread takes a step.

    explicit LoopFolder(Turns turns) : turns_(turns) {}

    void add(Step step);

    // Whether it holds anything but further rounds of loops that have been handed out before.
    bool has_new_shapes() const { return has_new_shapes_; }
    bool is_full() const { return group_count_ >= kMostGroups; }

    // All that it holds, in order. Loops that go on start new passages.
    std::vector<Passage> take_passages();

private:
    static constexpr size_t kMostUnfolded = 3;
    static constexpr size_t kMostGroups = 1024;
    static constexpr size_t kMostShapes = 1 << 18;

    struct Group {
        uint64_t shape = 0;
        uint64_t count = 0;
        std::vector<Step> steps;  // The first kMostUnfolded, and then the last.

        bool is_folded() const { return count > kMostUnfolded; }
    };
    using Stretch = std::vector<Group>;  // What one thread has done between two steps of a new shape.

    void end_stretches_before(const Step& step, bool is_new_shape);
    static void add_passages(Stretch& stretch, std::vector<Passage>& passages);

    Turns turns_;
    std::unordered_map<uint64_t, uint8_t> occurrences_;  // By shape, counted up to kMostUnfolded.
    std::map<const jmm::ModelThread*, Stretch> open_;
    std::vector<Stretch> ended_;
    size_t group_count_ = 0;
    bool has_new_shapes_ = false;
};

// Whether both are on one source line, or both on none.
bool is_same_line(const ProgramPlace& one, const ProgramPlace& other);

}  // namespace jmmvm::views
