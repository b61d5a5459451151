// Says in words what a core did.
#pragma once

#include <string>

#include "jmm/cache/cache_events.h"

namespace jmmvm::views {

// How to read a trace under the model in use.
std::string cache_legend();

// "read Main.flag = true at Main.java:12: miss"
std::string describe_step(const jmm::CacheEvent& event);

// "Read from t1; Read Response from memory"
std::string describe_messages(std::span<const jmm::BusMessage> messages);

// "main M -> S, t1 S* -> I -> S", of the changes to that line.
std::string describe_changes(std::span<const jmm::LineChange> changes, jmm::LineAddress line);

// What the variable's object has in that line: "Main.{data, flag}", "long[]#1[0] to [5]".
std::string describe_contents(jmm::Variable variable, jmm::LineAddress line);

}  // namespace jmmvm::views
