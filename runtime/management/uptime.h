// When the VM started, as the management beans report it.
#pragma once

#include <cstdint>

namespace jmmvm::inline runtime {

// The first step of the boot.
void start_uptime_clock();

int64_t uptime_millis();
int64_t start_time_millis();  // Since 1970.

}  // namespace jmmvm::inline runtime
