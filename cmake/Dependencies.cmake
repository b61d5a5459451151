# Finds the libraries and the JDK. Static archives are preferred: every shared library adds to each run's start-up.

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(asmjit REQUIRED)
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

function(require_jdk_17 accepted home)
    set(version "")
    if(EXISTS ${home}/release)
        file(STRINGS ${home}/release version REGEX "^JAVA_VERSION=\"17[.\"]")
    endif()
    if(NOT version)
        set(${accepted} FALSE PARENT_SCOPE)
    endif()
endfunction()

# The build takes jni.h and javac from this JDK. The executable looks for its own when it runs.
file(GLOB installed_jdks /usr/lib/jvm/* /opt/java/*)
find_path(JMMVM_JDK include/jni.h PATHS ENV JAVA_HOME /usr/lib/jvm/java-17-openjdk-amd64 ${installed_jdks}
          NO_DEFAULT_PATH VALIDATOR require_jdk_17 DOC "The JDK 17 to build and test with")
if(NOT JMMVM_JDK)
    message(FATAL_ERROR "No JDK 17 found. Install openjdk-17-jdk-headless, or pass -DJMMVM_JDK=FOLDER.")
endif()

add_library(jdk_headers INTERFACE)
target_include_directories(jdk_headers SYSTEM INTERFACE ${JMMVM_JDK}/include ${JMMVM_JDK}/include/linux)
