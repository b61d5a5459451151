// The one way to start a child VM: fork this process before any VM has booted in it. Whatever the child does then, from
// hanging to crashing, cannot harm its parent.
#pragma once

#include <sys/types.h>

#include <functional>
#include <string>

namespace jmmvm::inline vm {

struct ChildStreams {
    static constexpr int kDiscarded = -1;

    std::string input_path = "/dev/null";
    int output = kDiscarded;  // File descriptors.
    int errors = kDiscarded;
};

// Runs `body` in a child that is killed if this process dies. Throws a CommandError if the system refuses.
pid_t start_child(const ChildStreams& streams, const std::function<void()>& body);

// Waits until the child has ended, and returns its status as waitpid gives it.
int await_child(pid_t child);

// Throws a CommandError if a child's standard error shows that its VM could not start, which is no outcome of the
// program.
void require_vm_started(std::string_view errors);

// Passes on the result of a system call that prepares a child, or throws a CommandError if the call failed.
int checked_for_child(int result);

// A file without a name, which a child can open by its path.
class MemoryFile {
public:
    MemoryFile();
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile();

    int descriptor() const { return descriptor_; }
    std::string path() const;

private:
    int descriptor_;
};

}  // namespace jmmvm::inline vm
