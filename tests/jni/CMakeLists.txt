# The native halves of the tests in java/jni and of cli/signals_test.py: one library a source, as users build theirs.

file(GLOB jni_sources CONFIGURE_DEPENDS *.cpp)
add_custom_target(jni_libraries)
foreach(source IN LISTS jni_sources)
    cmake_path(GET source STEM name)
    add_library(${name} MODULE ${source})
    target_link_libraries(${name} PRIVATE jdk_headers Threads::Threads)
    # The VM's own options are for an executable at a fixed address.
    get_target_property(options ${name} COMPILE_OPTIONS)
    list(REMOVE_ITEM options -fno-pie)
    set_target_properties(${name} PROPERTIES COMPILE_OPTIONS "${options}" LINK_OPTIONS "")
    add_dependencies(jni_libraries ${name})
endforeach()
