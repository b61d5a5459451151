#include "jmm/library/trusted_classes.h"

#include <algorithm>

#include "vm/objects/class.h"
#include "vm/support/text.h"

namespace jmmvm::jmm {
namespace {

using enum TrustedFamily;
using enum CallRole;

constexpr std::string_view kPackage = "java/util/concurrent/";
constexpr std::string_view kMapUpdates =
    "put putIfAbsent remove replace compute computeIfAbsent computeIfPresent merge";
constexpr std::string_view kQueueCalls = "offer put poll take peek";

constexpr auto kRows = std::to_array<TrustedMethods>({
    // The locks, latches and semaphores that build on AbstractQueuedSynchronizer are in synchronizer_calls.h.
    {"locks/StampedLock", kSynchronizers, kAtomic,
     "writeLock readLock tryWriteLock tryReadLock writeLockInterruptibly readLockInterruptibly unlock unlockWrite "
     "unlockRead tryUnlockWrite tryUnlockRead tryConvertToWriteLock tryConvertToReadLock tryConvertToOptimisticRead"},
    {"CyclicBarrier", kSynchronizers, kAtomic, "await reset"},
    // Phaser has no row: others can see a phase between its last arrival and its advance.
    {"Exchanger", kSynchronizers, kAtomic, "exchange"},

    {"ConcurrentHashMap", kMaps, kAtomic, "get containsKey"},
    {"ConcurrentHashMap", kMaps, kSettlesLate, kMapUpdates},
    {"ConcurrentHashMap", kMaps, kSeesUnsettled, "size isEmpty mappingCount"},
    {"ConcurrentHashMap$KeySetView", kMaps, kSettlesLate, "add"},
    {"ConcurrentSkipListMap", kMaps, kAtomic, "get getOrDefault containsKey firstKey lastKey firstEntry lastEntry"},
    {"ConcurrentSkipListMap", kMaps, kSettlesLate, kMapUpdates},
    {"ConcurrentSkipListMap", kMaps, kSeesUnsettled, "size"},

    {"ArrayBlockingQueue", kQueues, kAtomic, kQueueCalls},
    {"LinkedBlockingQueue", kQueues, kAtomic, kQueueCalls},
    {"PriorityBlockingQueue", kQueues, kAtomic, kQueueCalls},
    {"DelayQueue", kQueues, kAtomic, kQueueCalls},
    {"SynchronousQueue", kQueues, kAtomic, "offer put poll take"},
    {"LinkedTransferQueue", kQueues, kAtomic, "add offer put poll take peek transfer tryTransfer"},
    {"ConcurrentLinkedQueue", kQueues, kAtomic, "offer poll peek isEmpty"},
    {"LinkedBlockingDeque", kQueues, kAtomic,
     "offerFirst offerLast putFirst putLast pollFirst pollLast takeFirst takeLast peekFirst peekLast"},
    {"ConcurrentLinkedDeque", kQueues, kAtomic, "linkFirst linkLast pollFirst pollLast peekFirst peekLast"},

    {"CopyOnWriteArrayList", kLists, kAtomic, "add addIfAbsent set remove clear"},

    {"FutureTask", kFutures, kAtomic, "run runAndReset get set setException"},
    // Only a cancel can tell whether a task that a worker has taken has also begun.
    {"FutureTask", kFutures, kInspects, "cancel"},
    {"CompletableFuture", kFutures, kAtomic,
     "get join complete completeExceptionally cancel completeValue completeNull completeThrowable uniApplyStage "
     "uniAcceptStage uniRunStage uniWhenCompleteStage uniHandleStage uniExceptionallyStage uniComposeStage "
     "biApplyStage biAcceptStage biRunStage andTree"},
    // A future is complete before the stages that depend on it have run, and any thread may run those: also
    // one that has just found it incomplete, and is about to add a stage or to wait.
    {"CompletableFuture", kFutures, kBreak, "postComplete unipush bipush orpush waitingGet timedGet"},
    {"CompletableFuture$UniApply", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$UniAccept", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$UniRun", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$UniWhenComplete", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$UniHandle", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$UniExceptionally", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$UniComposeExceptionally", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$UniCompose", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$UniRelay", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$BiApply", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$BiAccept", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$BiRun", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$BiRelay", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$OrApply", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$OrAccept", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$OrRun", kFutures, kBreak, "tryFire"},
    {"CompletableFuture$AnyOf", kFutures, kBreak, "tryFire"},

    {"ThreadPoolExecutor", kPools, kAtomic, "execute runWorker shutdown shutdownNow awaitTermination"},
    // A task's future is complete before its worker is free again, which a bounded queue or a cached pool notices.
    {"ThreadPoolExecutor", kPools, kBreak, "getTask"},
    {"ThreadPoolExecutor", kPools, kInspects,
     "getActiveCount getPoolSize getLargestPoolSize getTaskCount getCompletedTaskCount isTerminating toString"},
    {"ScheduledThreadPoolExecutor", kPools, kAtomic, "delayedExecute"},

    {"ThreadPerTaskExecutor", kPools, kAtomic, "start taskComplete tryShutdownAndTerminate"},
    {"ForkJoinPool", kForkJoin, kAtomic, "runWorker registerWorker deregisterWorker tryTerminate"},
    // A task that is submitted during a shutdown may be accepted and then dropped.
    {"ForkJoinPool", kForkJoin, kSettlesLate, "externalSubmit externalPush poolSubmit"},
    {"ForkJoinPool", kForkJoin, kSeesUnsettled, "shutdown shutdownNow"},
    {"ForkJoinPool", kForkJoin, kBreak, "awaitWork"},
    {"ForkJoinPool", kForkJoin, kInspects,
     "getActiveThreadCount getRunningThreadCount getPoolSize getStealCount getQueuedTaskCount isQuiescent toString"},
    {"ForkJoinTask", kForkJoin, kAtomicFromEntry, "fork"},
    {"ForkJoinTask", kForkJoin, kAtomic, "awaitDone setDone trySetThrown trySetCancelled"},
    {"ForkJoinTask", kForkJoin, kRunsTask, "doExec"},
    {"CountedCompleter", kForkJoin, kAtomic, "tryComplete propagateCompletion"},
});

}  // namespace

std::span<const TrustedMethods> all_trusted_methods() { return kRows; }

bool is_in_concurrent_package(const Class& klass) { return klass.name.starts_with(kPackage); }

const TrustedMethods* row_of(const Method& method) {
    if (!is_in_concurrent_package(*method.holder)) return nullptr;
    const std::string_view class_name = method.holder->name.substr(kPackage.size());
    for (const TrustedMethods& row : kRows) {
        if (row.class_name == class_name && std::ranges::count(split(row.names, ' '), method.name()) != 0) return &row;
    }
    return nullptr;
}

}  // namespace jmmvm::jmm
