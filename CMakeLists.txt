cmake_minimum_required(VERSION 3.25)
project(jmmvm VERSION 0.1.0 DESCRIPTION "A small JVM that makes Java concurrency visible" LANGUAGES CXX)

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux" OR NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
    message(FATAL_ERROR "jmmvm runs on x86-64 Linux only")
endif()

option(JMMVM_WERROR "Treat compiler warnings as errors" OFF)
option(JMMVM_CHECKED "Check invariants, undefined behaviour and the one-definition rule; slower" OFF)
option(JMMVM_TESTS "Build the tests" ON)
option(JMMVM_FUZZ "Build nothing but the class file fuzzer, which needs Clang" OFF)

if(JMMVM_FUZZ)
    add_subdirectory(tests/fuzz)
    return()
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)
include(cmake/JavaApi.cmake)
include(cmake/JavacArchive.cmake)

# One library a folder. A layer sees only the layers that it links; interp and jit do not know each other.
add_layer(vm PUBLIC fmt::fmt Threads::Threads)
add_layer(runtime PUBLIC vm jdk_headers ffi ${CMAKE_DL_LIBS})
add_layer(interp PUBLIC runtime)
add_layer(jit PUBLIC runtime asmjit::asmjit capstone)
add_layer(jmm PUBLIC interp Boost::context)
add_layer(harness PUBLIC jmm minizip z pcre2-8)
add_layer(views PUBLIC harness jit)
add_layer(cli PUBLIC views Boost::program_options)
set_property(SOURCE cli/help/version.cpp PROPERTY COMPILE_DEFINITIONS JMMVM_VERSION="${PROJECT_VERSION}")

include(cmake/ReportPage.cmake)

add_executable(jmmvm cli/main.cpp)
link_as_libjvm(jmmvm)
add_dependencies(jmmvm java_api javac_archive)

if(JMMVM_CHECKED)
    check_one_definition_rule(jmmvm)
endif()

include(cmake/Package.cmake)

if(JMMVM_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
