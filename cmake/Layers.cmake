# How the C++ sources are compiled and linked.

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Not position-independent: generated code reaches the VM's functions and globals by 32-bit absolute addresses.
add_compile_options(-Wall -Wextra -fno-pie -ffunction-sections -fdata-sections)
# The heap and the Java stacks are raw memory that is read as many types.
add_compile_options(-fno-strict-aliasing)
# libgcc stays shared: an exception from a shared library, such as fmt, must meet the same unwinder here.
add_link_options(-no-pie -static-libstdc++ LINKER:--gc-sections)
if(JMMVM_WERROR)
    add_compile_options(-Werror)
endif()

if(JMMVM_CHECKED)
    set(CMAKE_CXX_FLAGS_RELEASE "-O1")
    add_compile_definitions(JMMVM_CHECKED=true _GLIBCXX_ASSERTIONS)
    # A finding is a trap, which ends in a crash report; a message for each check would make the build much slower.
    # Unsafe accesses may be unaligned, which x86 allows.
    add_compile_options(-fsanitize=undefined -fno-sanitize=alignment,vptr -fsanitize-undefined-trap-on-error)
    # Each object holds machine code for the executable, and GCC's intermediate form for check_one_definition_rule.
    add_compile_options(-flto -ffat-lto-objects)
    add_link_options(-fno-lto)
endif()

# Parsing these takes a third of a typical source's compile time, so it is done once for each layer.
set(JMMVM_COMMON_HEADERS <algorithm> <array> <atomic> <bit> <cstdint> <cstring> <deque> <functional> <map> <memory>
    <optional> <ranges> <set> <span> <string> <string_view> <unordered_map> <unordered_set> <utility> <vector>
    <fmt/format.h>)

# add_layer(FOLDER PUBLIC LIBRARY...) makes a library of every source below FOLDER.
function(add_layer folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    list(FILTER sources EXCLUDE REGEX "/cli/main\\.cpp$")
    add_library(${folder} STATIC ${sources})
    target_include_directories(${folder} PUBLIC ${PROJECT_SOURCE_DIR})
    target_link_libraries(${folder} ${ARGN})
    target_precompile_headers(${folder} PRIVATE ${JMMVM_COMMON_HEADERS})
    set_property(GLOBAL APPEND PROPERTY JMMVM_LAYER_FILES $<TARGET_FILE:${folder}>)
endfunction()

# The JDK's native libraries ask the dynamic linker for libjvm.so. An executable with that soname answers for it, so
# HotSpot is never loaded. Nothing in jmmvm calls the JVM_* functions, hence the whole archive.
function(link_as_libjvm executable)
    set(exports ${PROJECT_SOURCE_DIR}/runtime/jni/exports.map)
    target_link_libraries(${executable} PRIVATE cli)
    set_target_properties(${executable} PROPERTIES LINK_LIBRARY_OVERRIDE_runtime WHOLE_ARCHIVE LINK_DEPENDS ${exports})
    target_link_options(${executable} PRIVATE LINKER:-soname,libjvm.so LINKER:--export-dynamic
                        LINKER:--version-script=${exports})
endfunction()

# Two different types of one name make the linker pick either's std::vector code for both. Only a link-time optimiser
# sees that. A partial link (-r) makes it compare the types without generating any code.
function(check_one_definition_rule executable)
    get_property(layers GLOBAL PROPERTY JMMVM_LAYER_FILES)
    add_custom_command(
        TARGET ${executable} POST_BUILD
        COMMAND ${CMAKE_CXX_COMPILER} -flto -r -nostdlib -Werror=odr -Werror=lto-type-mismatch -Wl,--whole-archive
                ${layers} -o one_definition_rule.o
        COMMENT "Checking the one-definition rule"
        VERBATIM)
endfunction()
