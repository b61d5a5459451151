// --trace=actions: an execution in the terms of the first JVM specification's chapter 8, which textbooks still teach.
// Each thread has a working memory with copies of the variables in main memory.
//
//     main memory  -- read, load -->  working copy  -- use -->  the thread
//     main memory  <-- write, store --  working copy  <-- assign --  the thread
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>

#include "jmm/memory/shadow.h"
#include "views/memory/loop_folder.h"

namespace jmmvm::views {

// Works out what the threads' working copies must be, given the writes that their reads saw.
class WorkingMemories {
public:
    // Takes every event. Returns whether it is a read that has to load its value from main memory.
    bool follow(const jmm::MemoryEvent& event);

private:
    static constexpr size_t kMostCopies = 1 << 18;

    struct Copy {
        jmm::Bits value;
        uint32_t write;  // The event that it holds.
        uint32_t made;   // The event that put it there.
    };
    struct Memory {
        std::unordered_map<jmm::Key, Copy> copies;
        uint32_t last_acquire = 0;
    };

    std::unordered_map<const jmm::ModelThread*, Memory> memories_;
};

// "read, load, use Main.flag = true". Nothing for a step that is none of the actions and has no effect on them.
std::string actions_text(const Repeat& repeat);

}  // namespace jmmvm::views
