// Reads that see later writes, by the causality rules of JLS 17.4.8. These are the records that a search and its
// executions exchange; commit_search.h has the procedure.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace jmmvm::jmm {

// These hashes name the same thing in different executions. A thread is known by its parent and its place among that
// one's children. An action is known by its thread, its variable, for a write its value, and how many such the thread
// had made before. 0 names nothing.
using ThreadName = uint32_t;
using ActionName = uint32_t;

struct ObjectName {
    enum class Kind : uint8_t {
        kNone,       // A primitive, or null.
        kAllocated,  // The `number`th object of the class `text` that `thread` allocates.
        kString,     // The string literal `text`.
        kInteger,    // The cached box of `number`.
        kOther,      // Some object of the class `text`.
        kAdopted,    // As kAllocated, but counting those that `thread` has got from reflection, clone or the JDK.
    };

    Kind kind = Kind::kNone;
    std::string text{};
    ThreadName thread = 0;
    int32_t number = 0;
    int32_t length = 0;  // Of an array.

    auto operator<=>(const ObjectName&) const = default;
};

// A write, as a read needs to know it before it is made.
struct CommittedWrite {
    ActionName name = 0;
    ThreadName thread = 0;
    uint64_t bits = 0;  // Of a primitive.
    ObjectName object{};
    bool is_ordered = false;  // By its mode or a fence, so that nobody can see it before it is made.

    auto operator<=>(const CommittedWrite&) const = default;
};

struct CommittedRead {
    ActionName name = 0;
    CommittedWrite sees{};

    auto operator<=>(const CommittedRead&) const = default;
};

// How many of another thread's releases happen-before an action.
struct Acquired {
    ThreadName thread = 0;
    uint64_t releases = 0;

    auto operator<=>(const Acquired&) const = default;
};

// A read or a write that an execution made of a variable on which it has a data race.
struct RacyAction {
    ActionName name = 0;
    uint32_t variable = 0;
    bool is_write = false;
    CommittedWrite write{};  // If it is one.
    ActionName source = 0;   // Of a read that is not committed, the write that it saw; 0 for a default value.
    uint64_t before = 0;     // A bit for each earlier action in the list that happens-before it.
    std::vector<Acquired> acquired{};
    std::string text{};  // "t1's write of Main.x = 1 at Main.run(Main.java:5)"
};

inline constexpr size_t kMostRacyActions = 64;

struct RacyActions {
    std::vector<RacyAction> list;  // In the order in which they were made.
    bool is_ill_formed = false;    // A read has had a value that it cannot have had.
};

// See wire.h.
void transfer_write(auto& wire, auto& write) {
    wire.number(write.name);
    wire.number(write.thread);
    wire.number(write.bits);
    wire.number(write.is_ordered);
    wire.number(write.object.kind);
    if (write.object.kind == ObjectName::Kind::kNone) return;
    wire.text(write.object.text);
    wire.number(write.object.thread);
    wire.number(write.object.number);
    wire.number(write.object.length);
}

void transfer_committed_reads(auto& wire, auto& reads) {
    wire.list(reads, [&](auto& read) {
        wire.number(read.name);
        transfer_write(wire, read.sees);
    });
}

void transfer_racy_actions(auto& wire, auto& actions) {
    wire.number(actions.is_ill_formed);
    wire.list(actions.list, [&](auto& action) {
        wire.number(action.name);
        wire.number(action.variable);
        wire.number(action.is_write);
        transfer_write(wire, action.write);
        wire.number(action.source);
        wire.number(action.before);
        wire.list(action.acquired, [&](auto& acquired) {
            wire.number(acquired.thread);
            wire.number(acquired.releases);
        });
        wire.text(action.text);
    });
}

}  // namespace jmmvm::jmm
