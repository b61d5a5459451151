#include "jmm/library/jdk_classes.h"

#include <algorithm>
#include <array>

#include "jmm/library/trusted_classes.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

using namespace std::string_view_literals;
using enum CodeKind;

struct Row {
    // "java/time/" is a package with those below it, "java/io/Piped*" the names that begin so, and "java/io/File" a
    // class with those nested in it. A subclass in the JDK that has no row takes that of its superclass.
    std::string_view pattern;
    CodeKind kind;
    std::string_view reason;
};

// The first row that matches counts. tests/cli/library_tables_test.py checks each against the JDK.
constexpr auto kRows = std::to_array<Row>({
    // Their accesses count as their caller's.
    {"jdk/internal/misc/Unsafe", kAccessor, "raw access"},
    {"sun/misc/Unsafe", kAccessor, "raw access"},
    {"jdk/internal/misc/ScopedMemoryAccess", kAccessor, "raw access, for buffers"},
    {"java/lang/invoke/VarHandle*", kAccessor, "access in a chosen mode"},
    {"java/lang/invoke/LambdaForm$*", kAccessor, "the code of method handles, which may get or set a field"},
    {"java/lang/invoke/DirectMethodHandle$Holder", kAccessor, "such code that the JDK has ready"},
    {"java/lang/invoke/DelegatingMethodHandle$Holder", kAccessor, "such code that the JDK has ready"},
    {"java/lang/invoke/Invokers$Holder", kAccessor, "such code that the JDK has ready"},
    {"java/lang/reflect/Field", kAccessor, "reflective access"},
    {"jdk/internal/reflect/Unsafe*", kAccessor, "reflective access"},
    {"jdk/internal/reflect/MethodHandleBooleanFieldAccessorImpl", kAccessor, "reflective access"},
    {"jdk/internal/reflect/MethodHandleByteFieldAccessorImpl", kAccessor, "reflective access"},
    {"jdk/internal/reflect/MethodHandleCharacterFieldAccessorImpl", kAccessor, "reflective access"},
    {"jdk/internal/reflect/MethodHandleShortFieldAccessorImpl", kAccessor, "reflective access"},
    {"jdk/internal/reflect/MethodHandleIntegerFieldAccessorImpl", kAccessor, "reflective access"},
    {"jdk/internal/reflect/MethodHandleLongFieldAccessorImpl", kAccessor, "reflective access"},
    {"jdk/internal/reflect/MethodHandleFloatFieldAccessorImpl", kAccessor, "reflective access"},
    {"jdk/internal/reflect/MethodHandleDoubleFieldAccessorImpl", kAccessor, "reflective access"},
    {"jdk/internal/reflect/MethodHandleObjectFieldAccessorImpl", kAccessor, "reflective access"},
    {"java/util/concurrent/atomic/Atomic*", kAccessor, "one variable, with the modes of a VarHandle"},

    // The VM's own affairs. The JLS lets none of them order the program's accesses, except as jmm/sync/ models.
    {"java/lang/Thread", kBookkeeping, "start, join and interrupts have edges of their own"},
    {"java/lang/ThreadGroup", kBookkeeping, "a list of threads"},
    {"java/lang/ThreadBuilders$BoundVirtualThread", kBookkeeping, "a Thread"},
    {"jdk/internal/vm/ThreadContainers", kBookkeeping, "a list of executors and scopes, for thread dumps"},
    {"java/lang/Class", kBookkeeping, "caches of reflection"},
    {"java/lang/ClassLoader", kBookkeeping, "loading"},
    {"java/lang/Module*", kBookkeeping, "loading"},
    {"jdk/internal/loader/", kBookkeeping, "loading"},
    {"java/lang/invoke/", kBookkeeping, "linking"},
    {"java/lang/reflect/", kBookkeeping, "linking"},
    {"jdk/internal/reflect/", kBookkeeping, "linking"},

    // They publish by plain writes, which final fields or fences make safe.
    {"java/util/concurrent/ConcurrentSkipListMap", kFenced, "follows links with plain reads after an acquire fence"},
    {"java/lang/ClassValue", kFenced, "finds a computed value through a racy cache"},

    // They are not thread-safe, unlike the classes around them.
    {"java/util/Locale$Builder", kOrdinary, "mutable"},
    {"sun/util/locale/InternalLocaleBuilder", kOrdinary, "part of Locale.Builder"},
    {"java/time/format/DateTimeFormatterBuilder$*", kCaching, "the parts of a DateTimeFormatter"},
    {"java/time/format/DateTimeFormatterBuilder", kOrdinary, "a mutable builder, for one thread"},
    {"java/util/SimpleTimeZone", kOrdinary, "mutable; locks only its cache"},

    // Immutable, or shared as if they were. They promise no happens-before edge, so their caches make none.
    {"java/time/", kCaching, "immutable and thread-safe, says the package"},
    {"java/math/", kCaching, "immutable; caches its text and precision"},
    {"java/nio/charset/Charset", kCaching, "safe for concurrent use"},
    {"java/util/Locale", kCaching, "immutable"},
    {"java/util/Currency", kCaching, "immutable"},
    {"java/util/TimeZone", kCaching, "shared by all calendars; caches its ZoneId"},
    {"java/text/DateFormatSymbols", kCaching, "copies of cached instances"},
    {"java/text/DecimalFormatSymbols", kCaching, "copies of cached instances"},
    {"sun/util/locale/", kCaching, "caches of locale data"},
    {"sun/util/cldr/", kCaching, "caches of locale data"},
    {"sun/util/resources/", kCaching, "caches of locale data"},
    {"sun/security/jca/", kCaching, "the list of providers"},

    // Immutable or thread-safe. Their plain accesses are their own business, and their synchronization is modelled.
    {"java/util/concurrent/", kLibrary, "thread-safe, with the edges that the package documents"},
    {"java/lang/String", kLibrary, "immutable; caches its hash"},
    {"java/lang/StringLatin1", kLibrary, "part of String"},
    {"java/lang/StringUTF16", kLibrary, "part of String"},
    {"java/lang/StringCoding", kLibrary, "part of String"},
    {"java/lang/StringConcatHelper", kLibrary, "part of String"},
    {"java/lang/StringBuffer", kLibrary, "safe for use by multiple threads"},
    {"java/lang/Boolean", kLibrary, "immutable"},
    {"java/lang/Byte", kLibrary, "immutable"},
    {"java/lang/Character", kLibrary, "immutable"},
    {"java/lang/Short", kLibrary, "immutable"},
    {"java/lang/Integer", kLibrary, "immutable"},
    {"java/lang/Long", kLibrary, "immutable"},
    {"java/lang/Float", kLibrary, "immutable"},
    {"java/lang/Double", kLibrary, "immutable"},
    {"java/lang/Enum", kLibrary, "immutable"},
    {"java/lang/StackTraceElement", kLibrary, "immutable"},
    {"java/lang/Package", kLibrary, "immutable"},
    {"java/lang/Math", kLibrary, "stateless, but for a thread-safe generator"},
    {"java/lang/StrictMath", kLibrary, "stateless, but for a thread-safe generator"},
    {"java/lang/Throwable", kLibrary, "locks itself"},
    {"java/lang/ThreadLocal", kLibrary, "each thread touches its own map"},
    {"java/lang/ScopedValue", kLibrary, "immutable bindings, and each thread's own cache"},
    {"java/lang/ThreadBuilders", kLibrary, "their factories are thread-safe"},
    {"java/lang/System", kLibrary, "shared by all threads"},
    {"java/lang/Runtime", kLibrary, "shared by all threads"},
    {"java/lang/Shutdown", kLibrary, "locks itself"},
    {"java/lang/ApplicationShutdownHooks", kLibrary, "locks itself"},
    {"java/lang/SecurityManager", kLibrary, "shared by all threads"},
    {"java/lang/Process", kLibrary, "shared with the thread that reaps it"},
    {"java/lang/ProcessHandleImpl", kLibrary, "shared with the thread that reaps it"},
    {"java/lang/ref/", kLibrary, "shared with the collector; referents are modelled apart"},
    {"java/lang/constant/", kLibrary, "immutable"},
    {"java/lang/module/", kLibrary, "immutable"},
    {"java/lang/management/", kLibrary, "views of the VM"},
    {"java/io/PrintStream", kLibrary, "locks itself; its error flag races"},
    {"java/io/PrintWriter", kLibrary, "locks itself; its error flag races"},
    {"java/io/Console", kLibrary, "locks itself"},
    {"java/io/File", kLibrary, "immutable; caches its status and path"},
    {"java/io/FileDescriptor", kLibrary, "may be closed by another thread"},
    {"java/io/FileInputStream", kLibrary, "may be closed by another thread"},
    {"java/io/FileOutputStream", kLibrary, "may be closed by another thread"},
    {"java/io/RandomAccessFile", kLibrary, "may be closed by another thread"},
    {"java/io/Piped*", kLibrary, "made to join two threads"},
    {"java/io/ObjectStreamClass", kLibrary, "cached for all streams"},
    {"java/net/URI", kLibrary, "immutable; caches its parts"},
    {"java/net/URL", kLibrary, "immutable; caches its hash"},
    {"java/net/Inet*", kLibrary, "immutable; caches its name"},
    {"java/net/Socket*", kLibrary, "may be used and closed by several threads"},
    {"java/net/ServerSocket", kLibrary, "may be used and closed by several threads"},
    {"java/net/DatagramSocket", kLibrary, "may be used and closed by several threads"},
    {"java/net/NetworkInterface", kLibrary, "immutable"},
    {"java/nio/channels/", kLibrary, "safe for use by multiple concurrent threads"},
    {"java/nio/file/", kLibrary, "immutable or safe for concurrent use"},
    {"sun/nio/ch/", kLibrary, "channels and sockets"},
    {"sun/nio/fs/", kLibrary, "paths and file systems"},
    {"jdk/internal/net/http/", kLibrary, "HttpClient is thread-safe"},
    {"java/security/AccessControl*", kLibrary, "immutable contexts"},
    {"java/security/Provider", kLibrary, "shared by all threads"},
    {"java/security/Security", kLibrary, "shared by all threads"},
    {"java/security/Permission*", kLibrary, "immutable, or locks itself"},
    {"java/security/ProtectionDomain", kLibrary, "shared by all threads"},
    {"java/text/DontCareFieldPosition", kLibrary, "all formats write to its one instance, and none reads it"},
    {"java/util/Random", kLibrary, "thread-safe"},
    {"java/util/Properties", kLibrary, "thread-safe"},
    {"java/util/Timer*", kLibrary, "thread-safe"},
    {"java/util/TaskQueue", kLibrary, "part of Timer"},
    {"java/util/ResourceBundle", kLibrary, "must be thread-safe, since it is cached"},
    {"java/util/regex/Pattern$*", kOrdinary, "the nodes of a pattern, which work on a Matcher"},
    {"java/util/regex/Pattern", kLibrary, "immutable; compiles itself on first use"},
    {"java/util/logging/Logger", kLibrary, "thread-safe"},
    {"java/util/logging/LogManager", kLibrary, "thread-safe"},
    {"java/util/logging/Handler", kLibrary, "thread-safe"},
    {"java/util/logging/Level", kLibrary, "immutable; caches its name"},
    {"java/util/prefs/", kLibrary, "thread-safe"},
    {"java/util/zip/ZipFile", kLibrary, "locks itself"},
    {"jdk/internal/misc/", kLibrary, "the VM's services"},
    {"jdk/internal/vm/", kLibrary, "the containers of threads"},
    {"jdk/internal/foreign/MemorySessionImpl", kLibrary, "a shared arena may be closed by any thread"},
    {"jdk/internal/lang/stable/", kLibrary, "set at most once, under a lock"},
    {"jdk/internal/ref/", kLibrary, "cleaners"},
    {"sun/management/", kLibrary, "views of the VM"},
    {"sun/reflect/", kLibrary, "annotations and generic types, which cache their parts"},
});

bool matches(std::string_view pattern, std::string_view name) {
    if (pattern.ends_with('/')) return name.starts_with(pattern);
    if (pattern.ends_with('*')) return name.starts_with(pattern.substr(0, pattern.size() - 1));
    return name.starts_with(pattern) && (name.size() == pattern.size() || name[pattern.size()] == '$');
}

}  // namespace

std::optional<CodeKind> listed_kind_of(std::string_view class_name) {
    const auto* row = std::ranges::find_if(kRows, [&](const Row& other) { return matches(other.pattern, class_name); });
    return row == kRows.end() ? std::nullopt : std::optional(row->kind);
}

bool races_by_design(const Class& klass) {
    return matches("java/util/Vector", klass.name) || matches("java/util/Hashtable", klass.name);
}

bool is_iterator_of_concurrent_collection(const Class& klass) {
    if (!is_in_concurrent_package(klass)) return false;
    return klass.name.ends_with("Iterator") || klass.name.ends_with("Spliterator") || klass.name.ends_with("Itr");
}

bool only_measures_timeouts(const Class& klass) {
    static constexpr auto kPatterns = std::to_array<std::string_view>(
        {"java/lang/Thread", "java/util/concurrent/locks/", "java/util/concurrent/FutureTask",
         "java/util/concurrent/CompletableFuture", "java/util/concurrent/SynchronousQueue",
         "java/util/concurrent/LinkedTransferQueue", "java/util/concurrent/Exchanger", "java/util/concurrent/Phaser",
         "java/util/concurrent/ForkJoinTask", "java/util/concurrent/AbstractExecutorService"});
    return std::ranges::any_of(kPatterns, [&](std::string_view pattern) { return matches(pattern, klass.name); });
}

bool has_no_settings(const Class& klass) {
    return is_in_concurrent_package(klass) || matches("java/lang/ThreadLocal", klass.name) ||
           matches("java/lang/ref/", klass.name);
}

// Reflection's other setters write the program's own variables.
bool is_setter(const Method& method) {
    return matches("java/lang/reflect/", method.holder->name) ? method.name() == "setAccessible"
                                                              : method.name().starts_with("set");
}

bool serves_as_cache(const Class& klass) {
    return klass.name == "java/util/concurrent/ConcurrentHashMap" ||
           klass.name == "java/util/concurrent/atomic/AtomicInteger" ||
           klass.name == "java/util/concurrent/atomic/AtomicLong";
}

bool is_lazy_view(const Field& field) {
    constexpr std::array kViews = {"keySet"sv,
                                   "values"sv,
                                   "entrySet"sv,
                                   "navigableKeySet"sv,
                                   "descendingMap"sv,
                                   "entrySetView"sv,
                                   "navigableKeySetView"sv,
                                   "descendingMapView"sv};
    // The view of a part of a TreeMap remembers its size.
    return std::ranges::find(kViews, field.name) != kViews.end() || field.holder->name.ends_with("SubMap$EntrySetView");
}

}  // namespace jmmvm::jmm
