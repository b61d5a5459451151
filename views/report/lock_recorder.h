// Turns what happens to the program's locks and mark words into steps. It works on hardware too.
#pragma once

#include "runtime/events/followed_objects.h"
#include "views/locks/lock_words.h"
#include "views/report/recording.h"

namespace jmmvm::views::report {

class LockRecorder final : public EventListener<LockEvent> {
public:
    LockRecorder(Recording& recording, bool is_modelled) : recording_(recording), is_modelled_(is_modelled) {}

    void on_event(const LockEvent& event) override;

private:
    Step* step_for(const LockEvent& event, const LockSite& site, const Header& header);

    Recording& recording_;
    bool is_modelled_;
    FollowedObjects objects_{ClassFilter({})};
    ThreadNames names_;
};

}  // namespace jmmvm::views::report
