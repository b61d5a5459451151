// The C library's heap, where the VM keeps class files and its own tables.
#pragma once

namespace jmmvm::inline runtime {

// Booting allocates megabytes, and a page fault for every 4 KB of them would be a third of its time. This has the
// calling thread's next allocations come from huge pages. With another malloc than glibc's it gains and harms nothing.
void put_native_heap_on_huge_pages();

}  // namespace jmmvm::inline runtime
