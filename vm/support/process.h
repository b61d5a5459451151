// The two ends of the process: making it independent of whoever started it, and failing in plain words.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace jmmvm::inline vm {

// First of all. Resets the signals and descriptors that were inherited, and keeps malloc out of the VM's regions.
void prepare_process();

// What a VM prints first if it cannot start. A harness tells that from a program's failure by it.
inline constexpr std::string_view kStartFailure = "Error occurred during initialization of VM\n";

// These end the process with status 1.
[[noreturn]] void refuse_to_start(std::string_view reason);
[[noreturn]] void refuse_to_start_without_memory(std::string_view for_what);
[[noreturn]] void run_out_of_native_memory();

// Adds a stream to those that finish_outputs looks at. Standard output is always among them.
void watch_output(std::FILE* stream, std::string name);

// Last of all. Flushes the streams, and returns the status; or says which could not be written, and returns 1.
int finish_outputs(int status);

}  // namespace jmmvm::inline vm
