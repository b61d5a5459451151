# Finds the libraries and the JDK. Static archives are preferred: every shared library adds to each run's start-up.

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(asmjit REQUIRED)

# asmjit's CMake package has no version, and its interface changes without notice. So this tries what jit/ needs of it.
include(CheckCXXSourceCompiles)
block()
    set(CMAKE_REQUIRED_LIBRARIES asmjit::asmjit)
    set(CMAKE_CXX_STANDARD 20)
    check_cxx_source_compiles([[
        #include <asmjit/x86.h>
        static_assert(ASMJIT_LIBRARY_VERSION >= 0x010900);
        int main() {
            asmjit::CodeHolder code;
            asmjit::x86::Assembler as(&code);
            as.bind(as.newLabel());
            return static_cast<int>(code.codeSize()) + static_cast<int>(asmjit::x86::CondCode::kE);
        }]] JMMVM_ASMJIT_WORKS)
endblock()
if(NOT JMMVM_ASMJIT_WORKS)
    unset(JMMVM_ASMJIT_WORKS CACHE)
    message(FATAL_ERROR "The asmjit in ${asmjit_DIR} does not work. jmmvm needs version 1.9 or a later one that still has "
                        "camelCase names such as newLabel, and is tested with Debian's libasmjit-dev. Install such a "
                        "version, and pass -Dasmjit_DIR=FOLDER.")
endif()
set(Boost_USE_STATIC_LIBS ON)
find_package(Boost CONFIG REQUIRED COMPONENTS context program_options)

# For the libraries that come without a CMake package.
function(import_library name)
    find_library(${name}_LIBRARY NAMES lib${name}.a ${name} REQUIRED)
    add_library(${name} UNKNOWN IMPORTED)
    set_target_properties(${name} PROPERTIES IMPORTED_LOCATION ${${name}_LIBRARY})
endfunction()

import_library(capstone)
import_library(ffi)
import_library(minizip)
import_library(pcre2-8)
import_library(z)

# A JDK with no `release` file is asked for its version.
function(find_release_of_jdk home result)
    set(text "")
    if(EXISTS ${home}/release)
        file(STRINGS ${home}/release text REGEX "^JAVA_VERSION=")
    elseif(EXISTS ${home}/bin/javac)
        execute_process(COMMAND ${home}/bin/javac -version OUTPUT_VARIABLE text ERROR_QUIET)
    endif()
    string(REGEX MATCH "[0-9]+" release "${text}")
    set(${result} "${release}" PARENT_SCOPE)
endfunction()

# Sets JMMVM_JDK_17 and its like, for each supported release that is installed. .ci/run puts some in build/jdks.
set(JMMVM_JDK_RELEASES 17 21 25)
file(GLOB installed_jdks CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/build/jdks/*/lib/jvm)
file(GLOB system_jdks CONFIGURE_DEPENDS /usr/lib/jvm/* /usr/lib64/jvm/* /opt/java/*)
set(JMMVM_MORE_JDKS "" CACHE STRING "Folders of further JDKs to test with")
foreach(home IN LISTS JMMVM_JDK JMMVM_MORE_JDKS ITEMS $ENV{JAVA_HOME} ${installed_jdks} ${system_jdks})
    if(EXISTS ${home}/include/jni.h)
        find_release_of_jdk(${home} release)
        if(release IN_LIST JMMVM_JDK_RELEASES AND NOT JMMVM_JDK_${release})
            file(REAL_PATH ${home} JMMVM_JDK_${release})
        endif()
    endif()
endforeach()

# The build takes jni.h and javac from the oldest. The executable looks for its own when it runs.
foreach(release IN LISTS JMMVM_JDK_RELEASES)
    if(JMMVM_JDK_${release} AND NOT JMMVM_JDK)
        set(JMMVM_JDK ${JMMVM_JDK_${release}} CACHE PATH "The JDK to build with, and to run all tests on" FORCE)
    endif()
endforeach()
find_release_of_jdk("${JMMVM_JDK}" JMMVM_JDK_RELEASE)
if(NOT JMMVM_JDK_RELEASE IN_LIST JMMVM_JDK_RELEASES)
    message(FATAL_ERROR "No JDK 17, 21 or 25 found. Install one, such as openjdk-21-jdk-headless, or pass -DJMMVM_JDK=FOLDER.")
endif()
add_library(jdk_headers INTERFACE)
target_include_directories(jdk_headers SYSTEM INTERFACE ${JMMVM_JDK}/include ${JMMVM_JDK}/include/linux)
