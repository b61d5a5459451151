// --trace=locks. A change of a header takes two lines, and anything else one:
//
//   [t2] Account#1 at Bank.run(Bank.java:20): biased -> thin: revoked: t2 wants it while main holds it; 7th ...
//       0x0000000000000405 (101: owner main, epoch 0, age 0) -> 0x00007f3c1c102018 (000: lock record)
#pragma once

#include <cstdio>
#include <string_view>

#include "runtime/events/followed_objects.h"
#include "runtime/events/lock_event.h"
#include "views/locks/lock_views.h"
#include "views/locks/lock_words.h"

namespace jmmvm::views {

class LockTrace final : public LockListener {
public:
    LockTrace(std::FILE* output, ClassFilter filter, ObjectNamer namer)
        : output_(output), objects_(std::move(filter)), namer_(namer) {}

    void on_event(const LockEvent& event) override;

private:
    void print_event(const LockEvent& event, const LockSite& site, std::string_view subject, uint64_t holder);
    void print(std::string_view heading, MarkWord before, MarkWord after, std::string_view explanation) const;

    std::FILE* output_;
    FollowedObjects objects_;
    ObjectNamer namer_;
    ThreadNames names_;
};

}  // namespace jmmvm::views
