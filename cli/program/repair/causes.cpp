#include "cli/program/repair/causes.h"

#include <algorithm>
#include <array>
#include <climits>

#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

struct Cause {
    std::string_view signs;  // Any of these, between bars.
    std::string_view explanation;
    int cured_by_release = INT_MAX;
};

constexpr auto kCauses = std::to_array<Cause>({
    {"package org.openjdk.jol|variable ClassLayout\n|class ClassLayout\n|variable GraphLayout\n",
     "this program uses JOL, which is not on the class path. Give it with -cp jol-core.jar, or do without it: `jmmvm "
     "layout CLASS` prints a layout, and jmmvm.Inspect prints an object's header from inside a program"},
    {"class Contended\n",
     "since Java 9, sun.misc.Contended is jdk.internal.vm.annotation.Contended. Import that, and run with "
     "-XX:-RestrictContended, or it has no effect"},
    {"package lombok|class Slf4j\n",
     "this program uses Lombok, which is not on the class path. Give it with -cp lombok.jar; @Slf4j needs "
     "slf4j-api.jar and slf4j-simple.jar too"},
    {"An annotation processor threw an uncaught exception",
     "an annotation processor, such as Lombok, may be too old for this JDK. Use a newer one, or name an older JDK with "
     "--java-home"},
    {"package org.slf4j|variable LoggerFactory\n",
     "this program uses SLF4J, which is not on the class path. Give it with -cp slf4j-api.jar:slf4j-simple.jar"},
    {"package org.junit|package junit.framework|class Test\n|method assertEquals(",
     "this program seems to use JUnit. Import it, give its jars with -cp, and run it with `jmmvm test`"},
    {"package net.jcip|package javax.annotation.concurrent|class GuardedBy\n|class ThreadSafe\n|class NotThreadSafe\n|"
     "class Immutable\n",
     "@ThreadSafe, @GuardedBy and their kin only document a class. Delete them, or import them from "
     "jcip-annotations.jar and give that with -cp"},
    {"method ofVirtual(|method ofPlatform(|method startVirtualThread(|method isVirtual(|method threadId(|"
     "ThreadPerTaskExecutor(|method resultNow(|ExecutorService cannot be converted to AutoCloseable|class Sequenced|"
     "patterns are a preview|deconstruction patterns|method getFirst(|method getLast(|method reversed(|patterns in "
     "switch statements|null in switch cases|"
     "Duration cannot be converted to long|no suitable method found for sleep(Duration)",
     "this program seems to need Java 21. Install such a JDK (on Debian: sudo apt install "
     "openjdk-21-jdk-headless), or name its folder with --java-home",
     21},
    {"class ScopedValue\n|variable ScopedValue\n|StructuredTaskScope\n|variable IO\n|variable Gatherers\n|"
     "must be first statement in constructor|unnamed classes are a preview|'_' is a keyword|\nimport module |\nvoid "
     "main() ",
     "this program seems to need Java 25. Install such a JDK (on Debian: sudo apt install "
     "openjdk-25-jdk-headless), or name its folder with --java-home",
     25},
    {"StructuredTaskScope.ShutdownOn",
     "ShutdownOnFailure and ShutdownOnSuccess need JDK 21 and --enable-preview. JDK 25 has StructuredTaskScope.open in "
     "their place"},
    {"illegal character: '\\u2013'|illegal character: '\\u2014'",
     "a long dash before a name may stand for - or for --; type the one that is meant"},
});

}  // namespace

std::vector<std::string> likely_causes(std::string_view messages, int release) {
    std::vector<std::string> causes;
    const auto is_shown = [&](std::string_view sign) { return messages.find(sign) != std::string_view::npos; };
    for (const Cause& cause : kCauses) {
        if (release < cause.cured_by_release && std::ranges::any_of(split(cause.signs, '|'), is_shown))
            causes.emplace_back(cause.explanation);
    }
    return causes;
}

}  // namespace jmmvm::cli
