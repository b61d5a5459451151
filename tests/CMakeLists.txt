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
