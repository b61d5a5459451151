// Records one execution for a report, and gives the verdict on it.
#pragma once

#include <string>

#include "jit/template/listing/disassembler.h"
#include "jmm/replay_token.h"
#include "views/report/lock_recorder.h"
#include "views/report/model_recorder.h"
#include "views/report/page.h"

namespace jmmvm::views::report {

inline constexpr size_t kMostSteps = 100'000;

// Make it before the VM boots, and keep it until the process ends.
class ModelledExecution {
public:
    ModelledExecution(ReportOptions options, jmm::Replay replay, size_t step_limit);

    struct Description {
        Verdict verdict;
        std::string json;
    };
    // Call it once, while the VM is still there.
    Description describe(const jmm::Ending& ending);

    // The whole report of a run. Throws a CommandError if it cannot be written.
    void write_report(const jmm::Ending& ending);

private:
    ReportOptions options_;
    jmm::Replay replay_;
    Recording recording_;
    LockRecorder locks_{recording_, true};
    ModelRecorder model_{recording_};
};

// On hardware only the locks can be watched, and the compiler if there is one: its code is listed in `syntax`.
// Call before the VM boots; the report is written when it exits.
void report_hardware_run(const ReportOptions& options, std::optional<jit::Syntax> syntax);

}  // namespace jmmvm::views::report
