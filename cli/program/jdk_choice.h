// Chooses the JDK of this process. --java-home decides. Otherwise it is the oldest installed one that serves, and the
// choice moves to a newer one as the program turns out to need it.
#pragma once

#include <string>
#include <vector>

#include "cli/options/settings.h"
#include "cli/program/jdk.h"

namespace jmmvm::cli {

struct JavaNeed {
    int release = 0;
    bool is_exact = false;  // Preview features and replay tokens work on one release only.
    std::string subject;    // What has the need: "Main.class".
};

// The first choice, from the options alone. These throw a CommandError that says what to install.
void choose_jdk(Settings& settings);
void require_java(const JavaNeed& need);

// The same for the newest of these classes, by the versions of their class files. Names are binary ones.
void require_java_of_classes(const std::vector<std::string>& class_path, const std::vector<std::string>& names);
void require_java_of_jar(const std::string& path);  // Of its main class.
void require_java_of_modules(const Settings& settings);

bool enables_preview(const Settings& settings);

const Jdk& chosen_jdk();

// The chosen JDK, and then an installed one of each newer release, unless an option, a token or a preview feature has
// fixed the choice.
std::vector<Jdk> usable_jdks();

// Takes one of those for good, because the older ones cannot compile or start this source file.
void move_to_jdk(const Jdk& jdk, const std::string& file_name);

// Once the program is known: puts the choice into the settings, and says which JDK it is if that is not obvious.
void settle_jdk(Settings& settings);

}  // namespace jmmvm::cli
