// --stats=locks: the table that ends a run.
#pragma once

#include <span>
#include <string>

#include "runtime/events/lock_statistics.h"

namespace jmmvm::views {

// The program's own locking comes first and in full. Of the class library's, at most `library_rows` classes are named.
std::string format_lock_statistics(std::span<const ClassLockCounts> rows, size_t library_rows);

}  // namespace jmmvm::views
