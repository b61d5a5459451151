// Identity hashes.
//
// Invariant: a hash never changes once handed out. It lives in the mark word (unlocked), the holder's lock record
// (thin) or the monitor (inflated), and every transition carries it along. A biased word has no room, so hashing ends
// the bias.
#include "runtime/locks/biased_locking.h"
#include "runtime/locks/inflation.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/synchronizer.h"

namespace jmmvm::inline runtime {
namespace {

// 2^32 divided by the golden ratio. It is odd, so no serial gives the state 0, and it sets neighbours far apart.
constexpr uint32_t kSeedMultiplier = 0x9e37'79b9;

// Marsaglia's xorshift. Each thread has its own, so that a thread's hashes are the same in every run.
uint32_t next_hash(JavaThread& thread) {
    uint32_t state = thread.hash_state != 0 ? thread.hash_state : thread.serial * kSeedMultiplier | 1;
    do {
        state ^= state << 13;
        state ^= state >> 17;
        state ^= state << 5;
    } while ((state & MarkWord::kMaxHash) == 0);
    thread.hash_state = state;
    return state & MarkWord::kMaxHash;
}

// These return 0 if the header changed under them.

uint32_t hash_unlocked(JavaThread& thread, Object* object, MarkWord mark, LockCause cause) {
    if (mark.hash() != 0) return mark.hash();
    const uint32_t hash = next_hash(thread);
    const bool is_stored = change_header({.action = LockAction::kHashed,
                                          .thread = &thread,
                                          .object = object,
                                          .before = mark,
                                          .after = mark.with_hash(hash),
                                          .cause = cause,
                                          .hash = hash});
    return is_stored ? hash : 0;
}

uint32_t hash_locked(JavaThread& thread, Handle<> object, MarkWord mark, LockCause cause) {
    // Only the holder can read its record, which goes away when it exits. Not even the holder may write to it, since a
    // thread that inflates the lock may be copying it.
    if (is_thin_locked_by(thread, mark)) {
        if (const uint32_t hash = mark.pointer<LockRecord>()->displaced_header.hash(); hash != 0) return hash;
    }
    Monitor& monitor = inflate(thread, object, cause);
    const uint32_t hash = monitor.displaced_header().hash();
    return hash != 0 ? hash : monitor.install_hash(thread, next_hash(thread), cause);
}

uint32_t find_or_make_hash(JavaThread& thread, Handle<> object, LockCause cause) {
    uint32_t hash = 0;
    while (hash == 0) {
        const MarkWord mark = stable_mark(object.get());
        if (mark.is_unlocked()) {
            hash = hash_unlocked(thread, object.get(), mark, cause);
        } else if (mark.has_bias_pattern()) {
            revoke_bias(thread, object, cause);
        } else {
            hash = hash_locked(thread, object, mark, cause);
        }
    }
    return hash;
}

}  // namespace

int32_t identity_hash(JavaThread& thread, Handle<> object) {
    return static_cast<int32_t>(find_or_make_hash(thread, object, LockCause::kHash));
}

void hash_linked_class(JavaThread& thread, Handle<> mirror) {
    find_or_make_hash(thread, mirror, LockCause::kLinkClass);
}

}  // namespace jmmvm::inline runtime
