// Everything that a command line says, once it is parsed.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "jit/compiler_options.h"
#include "jmm/explore/plan.h"
#include "jmm/options.h"
#include "runtime/launcher.h"
#include "runtime/vm_options.h"
#include "views/options.h"

namespace jmmvm::cli {

enum class EngineKind : uint8_t { kMixed, kTemplate, kSwitch };

// For the commands that run a program or a test many times. What is left out is for the command to choose.
struct SamplingOptions {
    std::string test;                        // --test
    std::optional<double> time_limit;        // --time-limit, in seconds
    std::optional<uint64_t> max_executions;  // --max-executions
    std::optional<double> timeout;           // --timeout, in seconds
};

// For a run under a memory model, and for searches.
struct ModelSettings {
    bool is_hardware = false;                       // --memory=hardware, as opposed to no --memory at all.
    std::vector<jmm::Model> models;                 // --memory; several for `all`.
    std::optional<jmm::Reads> reads;                // --reads
    bool reads_future = false;                      // --reads=future
    bool tear_longs = false;                        // --tear-longs
    bool races = false;                             // --races
    std::optional<uint64_t> seed;                   // --seed
    std::string replay;                             // --replay
    std::optional<jmm::Strategy> strategy;          // --strategy; none for `exhaustive`.
    std::optional<jmm::Timeouts> timeouts;          // --timeouts
    jmm::Library library = jmm::Library::kTrusted;  // --library
    bool fail_on_exit = false;                      // --fail-on-exit
    bool spurious = false;                          // --spurious
    bool fail_fast = false;                         // --fail-fast
    uint32_t jobs = 1;                              // --jobs
    bool compare = false;                           // --compare

    views::ModelTraces traces;
};

struct Settings {
    enum class Help : uint8_t { kNone, kBrief, kFull };

    VmOptions vm;
    EngineKind engine = EngineKind::kMixed;
    bool uses_compiler = true;  // -Xint turns it off.
    jit::CompilerOptions compiler;
    views::CompilerViews compiler_views;
    views::AssemblyOptions assembly;
    SamplingOptions sampling;
    ModelSettings model;
    std::string report_file;     // --report
    std::string json_file;       // --json
    std::string junit_xml_file;  // --junit-xml
    std::string method;          // --method

    std::string java_home;                   // --java-home, as typed. vm.java_home is the JDK that was found.
    std::optional<std::string> class_path;   // -cp, as typed.
    std::string source_encoding;             // --encoding; empty to detect it.
    bool is_source = false;                  // --source: the program is a source file whatever its name.
    std::vector<std::string> javac_options;  // The module options, which the compiler needs too.

    Program::Kind program_kind = Program::Kind::kClass;  // -jar, -m
    std::vector<std::string> operands;                   // What is neither an option nor the command's name.

    Help help = Help::kNone;
    bool version = false;                   // --version: on stdout, then exit.
    bool version_on_stderr = false;         // -version: on stderr, then exit.
    bool show_version = false;              // -showversion: on stderr, then go on.
    bool print_all_flags = false;           // -XX:+PrintFlagsFinal
    bool print_command_line_flags = false;  // -XX:+PrintCommandLineFlags
    bool ignore_unknown_flags = false;      // -XX:+IgnoreUnrecognizedVMOptions

    bool compiles() const { return engine == EngineKind::kMixed && uses_compiler; }
};

}  // namespace jmmvm::cli
