#include "runtime/launcher.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "runtime/boot/boot.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/initialization.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/engine.h"
#include "runtime/frames/calls.h"
#include "runtime/jdk/release.h"
#include "runtime/memory/allocation.h"
#include "runtime/model_hooks.h"
#include "runtime/reflection/instantiation.h"
#include "runtime/signals/crash_report.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"
#include "vm/support/process.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kLauncherHelper = "sun/launcher/LauncherHelper";

const KnownMethod kMakePlatformString{kLauncherHelper, "makePlatformString", "(Z[B)Ljava/lang/String;"};
const KnownMethod kCheckAndLoadMain{kLauncherHelper, "checkAndLoadMain", "(ZILjava/lang/String;)Ljava/lang/Class;"};
const KnownMethod kShutdown{"java/lang/Shutdown", "shutdown", "()V"};

const std::function<int(JavaThread&)>* main_body = nullptr;
Mutex exit_actions_mutex;
std::vector<std::function<void()>> exit_actions;

// Decodes a command-line argument by the locale, as the class library will encode file names.
Result<Object*> platform_string(JavaThread& thread, std::string_view text) {
    const Result<Array*> bytes = allocate_primitive_array(thread, BasicType::kByte, static_cast<int32_t>(text.size()));
    if (!bytes) return kThrown;
    std::ranges::copy(text, bytes->elements<char>().begin());
    return call<Object*>(thread, kMakePlatformString, true, Rooted<>(thread, *bytes));
}

Result<Array*> platform_strings(JavaThread& thread, const std::vector<std::string>& texts) {
    const Result<Array*> made = allocate_array_of(thread, *core_classes().string, static_cast<int32_t>(texts.size()));
    if (!made) return kThrown;
    const Rooted<Array> strings(thread, *made);
    for (int32_t index = 0; const std::string& text : texts) {
        const Result<Object*> string = platform_string(thread, text);
        if (!string) return kThrown;
        strings->put(index++, *string);
    }
    return strings.get();
}

// The helper reports a missing class or main method itself, in the java launcher's words, and exits.
Result<> call_main(JavaThread& thread, const Program& program) {
    const Result<Object*> name = platform_string(thread, program.name);
    if (!name) return kThrown;
    const Result<Object*> mirror =
        call<Object*>(thread, kCheckAndLoadMain, true, static_cast<int32_t>(program.kind), Rooted<>(thread, *name));
    if (!mirror) return kThrown;
    Class& main_class = class_of_mirror(*mirror);
    const MainForm form = jdk_release().main_form();
    Method* main = lookup_method(main_class, "main", form.takes_arguments ? "([Ljava/lang/String;)V" : "()V");
    if (main == nullptr || main->flags.is_static() != form.is_static)
        return throw_new(thread, kNoSuchMethodError, "main");
    if (!initialize_class(thread, main_class)) return kThrown;
    const Result<Array*> strings = platform_strings(thread, program.arguments);
    if (!strings) return kThrown;
    const Rooted<> arguments(thread, *strings);
    if (form.is_static) return form.takes_arguments ? call(thread, *main, arguments) : call(thread, *main);

    // JLS 12.1.4: an instance main method runs on an object from the constructor without parameters.
    Method* constructor = main_class.find_declared_method("<init>", "()V");
    if (constructor == nullptr) return throw_new(thread, kNoSuchMethodError, "<init>");
    const Result<Object*> created = instantiate_reflectively(thread, main_class);
    if (!created) return kThrown;
    const Rooted<> instance(thread, *created);
    if (!call(thread, *constructor, instance)) return kThrown;
    return form.takes_arguments ? call(thread, *main, instance, arguments) : call(thread, *main, instance);
}

// The main thread ends like any other, so that it can be joined. Its OS thread then shuts down under a new name.
void run_to_exit(JavaThread& thread) {
    boot(thread);
    engine().after_boot();
    const int status = (*main_body)(thread);
    end_thread_object(thread);
    wait_for_non_daemon_threads(thread);
    if (model_hooks != nullptr) model_hooks->last_thread_ended();
    if (!create_thread_object(thread, "DestroyJavaVM", {}, false)) thread.pending_exception = nullptr;
    static_cast<void>(call(thread, kShutdown));  // Nobody is left to hear of a failure.
    halt_vm(status);
}

}  // namespace

void run_vm(Engine& engine, Scheduler& scheduler, const std::function<int(JavaThread&)>& body) {
    set_engine(engine);
    set_scheduler(scheduler);
    install_crash_handler();
    main_body = &body;
    run_main_thread(run_to_exit);
}

// An exception stays pending, for the main thread's handler of uncaught exceptions.
int run_main(JavaThread& thread, const Program& program) { return call_main(thread, program) ? 0 : 1; }

void at_vm_exit(std::function<void()> action) {
    const MutexGuard guard(exit_actions_mutex);
    exit_actions.push_back(std::move(action));
}

void halt_vm(int status) {
    if (model_hooks != nullptr) status = model_hooks->before_halt(status);
    std::vector<std::function<void()>> actions;
    {
        const MutexGuard guard(exit_actions_mutex);
        actions.swap(exit_actions);
    }
    for (const auto& action : actions) action();
    // Not exit(): daemon threads are still using what static destructors would destroy.
    _exit(finish_outputs(status));
}

void fail_to_start(std::string_view reason) { refuse_to_start(reason); }

}  // namespace jmmvm::inline runtime
