// The JDK's fields and methods that more than one file uses. One that a single file uses is declared in that file.
#pragma once

#include <cstdint>

#include "runtime/jdk/known.h"

namespace jmmvm::inline runtime {

// Thread.threadStatus, in the bits of JVMTI's thread state, which Thread.getState decodes.
enum class ThreadStatus : int32_t {
    kNew = 0x000,
    kRunnable = 0x005,
    kSleeping = 0x0e1,
    kWaiting = 0x191,
    kTimedWaiting = 0x1a1,
    kParked = 0x291,
    kTimedParked = 0x2a1,
    kBlocked = 0x401,
    kTerminated = 0x002,
};

namespace jdk {

inline const KnownField<Array*> kStringValue{"java/lang/String", "value"};
inline const KnownField<bool> kStringIsUtf16{"java/lang/String", "coder"};  // Otherwise Latin-1.
inline const KnownField<int32_t> kStringHash{"java/lang/String", "hash"};

inline const KnownField<int64_t> kThreadVmThread{"java/lang/Thread", "eetop"};  // Thread.isAlive tests it.
inline const KnownField<bool> kThreadInterrupted{"java/lang/Thread", "interrupted"};
inline const KnownField<Object*> kThreadName{"java/lang/Thread", "name"};
inline const KnownField<Object*> kThreadParkBlocker{"java/lang/Thread", "parkBlocker"};
inline const KnownMethod kThreadConstructor{"java/lang/Thread", "<init>",
                                            "(Ljava/lang/ThreadGroup;Ljava/lang/String;)V"};

// These lie in the object that thread_fields gives for a Thread.
inline const KnownField<ThreadStatus> kThreadStatus{"java/lang/Thread", "threadStatus"};
inline const KnownField<int32_t> kThreadPriority{"java/lang/Thread", "priority"};
inline const KnownField<Object*> kThreadGroup{"java/lang/Thread", "group"};

inline const KnownField<int32_t> kGroupThreadCount{"java/lang/ThreadGroup", "nthreads"};

inline constexpr std::string_view kOwnableSynchronizerName = "java/util/concurrent/locks/AbstractOwnableSynchronizer";
inline const KnownClass kOwnableSynchronizer{kOwnableSynchronizerName};
inline const KnownField<Object*> kSynchronizerOwner{kOwnableSynchronizerName, "exclusiveOwnerThread"};

inline const KnownField<int64_t> kBufferAddress{"java/nio/Buffer", "address"};
inline const KnownMethod kGetSystemClassLoader{"java/lang/ClassLoader", "getSystemClassLoader",
                                               "()Ljava/lang/ClassLoader;"};
inline const KnownField<Object*> kModuleName{"java/lang/Module", "name"};
inline const KnownField<Object*> kSystemErr{"java/lang/System", "err"};
inline const KnownField<Object*> kThrowableDetailMessage{"java/lang/Throwable", "detailMessage"};

}  // namespace jdk
}  // namespace jmmvm::inline runtime
