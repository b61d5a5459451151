// Says in words what steps did. The VM must still be there.
#pragma once

#include <functional>
#include <string>

#include "views/memory/loop_folder.h"

namespace jmmvm::views {

// "ReentrantLock.lock"
std::string method_text(const Method& method);

// "Main.java:12", "Main.java:12 in ReentrantLock.lock", "ThreadPoolExecutor.getTask", or nothing.
std::string place_text(const ProgramPlace& place);

// "Main.count = 0 .. 99"
std::string assignment_text(const Repeat& repeat);

// "volatile read Main.flag = true", "lock Account#1". Nothing for an edge.
std::string brief_text(const Repeat& repeat);

// The same with its causes and effects: the write that it saw, its barriers, its race. For --trace=memory.
std::string full_text(const Repeat& repeat);

// Joins the texts that are not empty, and says how often each happened.
std::string passage_text(const Passage& passage, const std::function<std::string(const Repeat&)>& text_of,
                         std::string_view separator);

}  // namespace jmmvm::views
