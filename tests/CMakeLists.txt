# Unit tests, Java tests and command-line tests, as README.md in this folder describes them.

find_package(doctest REQUIRED)

# Tests are compiled without optimisation, which halves their build time. The code that they test is optimised.
add_compile_options(-O0)
add_compile_definitions(DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

add_library(doctest_main OBJECT unit/main.cpp)
target_link_libraries(doctest_main PUBLIC doctest::doctest)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
list(FILTER unit_sources EXCLUDE REGEX "/main\\.cpp$")
add_executable(unit_tests ${unit_sources})
target_link_libraries(unit_tests PRIVATE doctest_main)
link_as_libjvm(unit_tests)
set_target_properties(unit_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
add_test(NAME unit COMMAND unit_tests)

# Each unit/NAME_test.cpp also builds alone, on demand, as the target and executable NAME_test.
set(unit_helpers ${unit_sources})
list(FILTER unit_helpers EXCLUDE REGEX "_test\\.cpp$")
list(FILTER unit_sources INCLUDE REGEX "_test\\.cpp$")
foreach(source IN LISTS unit_sources)
    cmake_path(GET source STEM name)
    add_executable(${name} EXCLUDE_FROM_ALL ${source} ${unit_helpers})
    target_link_libraries(${name} PRIVATE doctest_main cli)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR} EXPORT_COMPILE_COMMANDS OFF)
endforeach()

add_subdirectory(jni)

# The fuzzer has a build of its own (JMMVM_FUZZ). This target only tells clang-tidy how to compile its source.
add_library(fuzzer_for_lint OBJECT EXCLUDE_FROM_ALL fuzz/class_file_fuzzer.cpp)
target_link_libraries(fuzzer_for_lint PRIVATE vm)

find_program(JMMVM_PYTHON python3 HINTS /usr/bin REQUIRED)

# The build's own JDK gets every test in every mode. Each other one gets the Java and model tests in few modes, under
# names such as jdk21/core/Switches. A folder named for a release, such as java21, needs that JDK or a newer one.
function(add_tests_on_jdk release)
    set(prefix jdk${release}/)
    set(brief --brief)
    if(release EQUAL JMMVM_JDK_RELEASE)
        set(prefix "")
        set(brief "")
    endif()
    set(options --jmmvm $<TARGET_FILE:jmmvm> --jdk ${JMMVM_JDK_${release}})
    set(classes ${CMAKE_CURRENT_BINARY_DIR}/${prefix}classes)

    foreach(source IN LISTS java_tests)
        cmake_path(GET source PARENT_PATH group)
        cmake_path(REMOVE_EXTENSION source OUTPUT_VARIABLE name)
        file(STRINGS java/${source} releases REGEX "^// jdks: ")
        if((group MATCHES "^java([0-9]+)" AND CMAKE_MATCH_1 GREATER release) OR (releases AND NOT releases MATCHES " ${release}"))
            continue()
        endif()
        set(modes ${brief})
        if(group MATCHES "^java[0-9]+")
            set(modes "")
        elseif(brief AND group MATCHES "^(differential|compiler)$")
            continue()  # These test the engines, on little of the class library.
        elseif(group STREQUAL "locks" AND release GREATER 17)
            # Only HotSpot 17 has the same locks.
            if(NOT JMMVM_JDK_17)
                continue()
            endif()
            list(APPEND modes --oracle ${JMMVM_JDK_17})
        endif()
        if(group MATCHES "^(core|threads|jni|java[0-9]+)$")
            list(APPEND modes --gc-stress)
        endif()
        if(group MATCHES "^(core|compiler)$")
            list(APPEND modes --compiler-stress)
        endif()
        if(group MATCHES "^(core|threads|gc|java[0-9]+)$")
            list(APPEND modes --models)
        endif()
        add_test(NAME ${prefix}${name}
                 COMMAND ${JMMVM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/tools/run_java_test.py
                         ${CMAKE_CURRENT_SOURCE_DIR}/java/${source} ${options} --classes ${classes}/${group} ${modes})
        set_tests_properties(${prefix}${name} PROPERTIES ENVIRONMENT
                             "LC_ALL=C.UTF-8;LD_LIBRARY_PATH=${CMAKE_CURRENT_BINARY_DIR}/jni")
    endforeach()

    foreach(group litmus bugs races verdicts causality jcstress java21 java25)
        if(group MATCHES "^java([0-9]+)" AND CMAKE_MATCH_1 GREATER release)
            continue()
        endif()
        add_test(NAME ${prefix}models/${group}
                 COMMAND ${JMMVM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/tools/run_model_test.py
                         ${CMAKE_CURRENT_SOURCE_DIR}/models/${group} ${options} --classes ${classes}/models/${group} ${brief})
    endforeach()
endfunction()

# A source with a main method is a test; the others in its folder are helpers.
file(GLOB java_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/java java/*/*.java)
foreach(source IN LISTS java_sources)
    file(STRINGS java/${source} main_methods REGEX "void main\\(")
    if(main_methods)
        list(APPEND java_tests ${source})
    endif()
endforeach()

set(missing_jdks "")
set(found_jdks "")
foreach(release IN LISTS JMMVM_JDK_RELEASES)
    if(JMMVM_JDK_${release})
        add_tests_on_jdk(${release})
        string(APPEND found_jdks ";JMMVM_JDK_${release}=${JMMVM_JDK_${release}}")
    else()
        string(APPEND missing_jdks "${release}\n")
    endif()
endforeach()
file(WRITE ${CMAKE_BINARY_DIR}/missing-jdks.txt "${missing_jdks}")

file(GLOB cli_tests CONFIGURE_DEPENDS cli/*_test.py)
foreach(source IN LISTS cli_tests)
    cmake_path(GET source STEM module)
    string(REGEX REPLACE "(.*)_test" "cli/\\1" name ${module})
    add_test(NAME ${name} COMMAND ${JMMVM_PYTHON} -B -m unittest ${module}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "JMMVM=$<TARGET_FILE:jmmvm>;JMMVM_JDK=${JMMVM_JDK}${found_jdks}")
    # These show what two threads do when each has a core to itself.
    if(module MATCHES "^hardware_")
        set_tests_properties(${name} PROPERTIES RUN_SERIAL ON)
    endif()
endforeach()

add_test(NAME report COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/report/report.test.js)
set_tests_properties(report PROPERTIES ENVIRONMENT "JMMVM=$<TARGET_FILE:jmmvm>")

# What `./dev check` runs in the checked build.
get_directory_property(checked_tests TESTS)
list(FILTER checked_tests INCLUDE REGEX "^(unit$|(core|threads|locks|gc|compiler|differential|invoke|models)/)")
set_tests_properties(${checked_tests} PROPERTIES LABELS checked)
