// What a modelled execution prints, at the moment when it leaves the VM.
#pragma once

#include <string_view>

namespace jmmvm::jmm {

struct ModelThread;

struct OutputEvent {
    const ModelThread* thread;
    bool is_error;           // Standard error, as opposed to standard output.
    std::string_view bytes;  // Valid only while the event is delivered.
};

// Call before the thread enters a JNI function. Publishes an event if that is the one behind System.out or System.err.
void notice_output(const ModelThread& thread);

}  // namespace jmmvm::jmm
