// Finds data races (JLS 17.4.5): two accesses to one variable, at least one a write and at least one plain, that
// happens-before does not order. It is the FastTrack algorithm of Flanagan and Freund: a cell keeps its last write and
// the reads since, and usually one epoch stands for those.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "jmm/memory/history.h"

namespace jmmvm::jmm {

struct RacingAccess {
    std::string thread;
    bool is_write;
    const Site* site;
};

struct Race {
    std::string location;  // See location_name.
    std::string variable;  // See variable_name.
    const Field* field;    // Null in an array.
    RacingAccess earlier;
    RacingAccess later;
};

struct FoundRaces {
    std::vector<Race> list;
    std::set<const void*> locations;  // The fields and array classes in the list.
};

// Whether anybody has a use for races.
bool are_races_wanted();

// These check the running thread's access against earlier ones, and return one that it races with. Its epoch is
// initial if there is none. The caller then sets the cell's last_write.
ActionRecord check_read(Place place, const ActionRecord& read, const ReaderView& reader);
ActionRecord check_write(Place place, const ActionRecord& write, const ReaderView& writer);

// With ModelOptions::report_races or in a search, the first race on each location.
const std::vector<Race>& found_races();

}  // namespace jmmvm::jmm
