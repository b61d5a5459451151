// The natives of java.lang.ref. The collector stops the world, so reading or clearing a referent needs no barrier.
#include "runtime/jdk/known.h"
#include "runtime/memory/pending_references.h"
#include "runtime/natives/builtins.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<Object*> kReferent{"java/lang/ref/Reference", "referent"};

Object* get(Object* self) { return kReferent.get(self); }  // Only later updates of the JDK have this native.
bool refers_to(Object* self, Object* object) { return kReferent.get(self) == object; }
void clear(Object* self) { kReferent.set(self, nullptr); }

const Builtins kReferenceNatives{"java/lang/ref/Reference",
                                 {
                                     builtin<take_pending_references>("getAndClearReferencePendingList"),
                                     builtin<has_pending_references>("hasReferencePendingList"),
                                     builtin<wait_for_pending_references>("waitForReferencePendingList"),
                                     builtin<get>("get0"),
                                     builtin<refers_to>("refersTo0"),
                                     builtin<clear>("clear0"),
                                 }};

const Builtins kPhantomReferenceNatives{"java/lang/ref/PhantomReference",
                                        {builtin<refers_to>("refersTo0"), builtin<clear>("clear0")}};

}  // namespace
}  // namespace jmmvm::inline runtime
