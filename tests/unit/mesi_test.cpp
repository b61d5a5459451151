// The protocol alone, without a program.
#include "jmm/cache/mesi.h"

#include <doctest/doctest.h>

#include <array>
#include <utility>

#include "jmm/core/model_thread.h"

namespace jmmvm::jmm {
namespace {

using enum LineState;
using enum Message;
using Messages = std::vector<Message>;

constexpr LineAddress kLine = 0x1000;

struct TwoCores {
    Messages sent() {
        Messages kinds;
        for (const BusMessage& message : std::exchange(caches.messages, {})) kinds.push_back(message.message);
        return kinds;
    }
    bool are(LineState first, LineState second) {
        return caches.state_of(a, kLine) == first && caches.state_of(b, kLine) == second;
    }

    std::array<ModelThread, 2> threads;
    Mesi::CoreId a = &threads.front();
    Mesi::CoreId b = &threads.back();
    Mesi caches;
};

TEST_CASE_FIXTURE(TwoCores, "a line goes through all four states") {
    CHECK_FALSE(caches.share(a, kLine));
    CHECK(sent() == Messages{kRead, kReadResponse});
    CHECK(are(kExclusive, kInvalid));

    caches.own(a, kLine);
    CHECK(sent().empty());
    CHECK(are(kModified, kInvalid));

    CHECK_FALSE(caches.share(b, kLine));
    CHECK(sent() == Messages{kRead, kWriteback, kReadResponse});
    CHECK(are(kShared, kShared));
    CHECK(caches.share(a, kLine));

    caches.own(b, kLine);
    CHECK(sent() == Messages{kInvalidate, kInvalidateAck});
    CHECK(are(kInvalid, kModified));

    caches.own(a, kLine);
    CHECK(sent() == Messages{kReadInvalidate, kReadResponse, kInvalidateAck});
    CHECK(are(kModified, kInvalid));
}

TEST_CASE_FIXTURE(TwoCores, "a queued invalidation leaves the first old value readable") {
    caches.has_invalidate_queues = true;
    caches.share(a, kLine);
    caches.own(b, kLine);
    caches.about_to_replace(kLine + 8, 1);
    caches.about_to_replace(kLine + 8, 2);
    CHECK(are(kStale, kModified));
    CHECK(caches.stale_value(a, kLine + 8) == 1U);
    CHECK_FALSE(caches.stale_value(a, kLine).has_value());

    CHECK(caches.apply_queue(a) == 1);
    CHECK(are(kInvalid, kModified));
}

TEST_CASE_FIXTURE(TwoCores, "a core drops its stale copy before it asks for the line") {
    caches.has_invalidate_queues = true;
    caches.share(a, kLine);
    caches.own(b, kLine);
    sent();
    caches.own(a, kLine);
    CHECK(sent() == Messages{kReadInvalidate, kReadResponse, kInvalidateAck});
    CHECK(are(kModified, kStale));
    CHECK(caches.apply_queue(a) == 0);
}

TEST_CASE_FIXTURE(TwoCores, "a full cache writes back its least recently used line") {
    for (size_t i = 0; i < Mesi::kLinesPerCache; ++i) caches.own(a, kLine + i * kLineSize);
    CHECK_FALSE(caches.evict(a).has_value());
    caches.share(a, kLine);
    caches.share(a, kLine - kLineSize);
    sent();
    CHECK(caches.evict(a) == kLine + kLineSize);
    CHECK(sent() == Messages{kWriteback});
}

}  // namespace
}  // namespace jmmvm::jmm
