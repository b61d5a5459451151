# Compiles java/ into the jar that programs run from source have on their class path.

set(JMMVM_API_JAR ${CMAKE_BINARY_DIR}/share/jmmvm/jmmvm.jar)
set(api_classes ${CMAKE_BINARY_DIR}/java-classes)
file(GLOB_RECURSE api_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/java/*.java)

add_custom_command(
    OUTPUT ${JMMVM_API_JAR}
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${api_classes}
    COMMAND ${JMMVM_JDK}/bin/javac -J-XX:TieredStopAtLevel=1 -g -encoding UTF-8 -source 17 -target 17
            -Xlint:-options -XDignore.symbol.file
            -d ${api_classes} ${api_sources}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${CMAKE_BINARY_DIR}/share/jmmvm
    # Stored, not deflated, and without a manifest: the class loader that reads it is interpreted.
    COMMAND ${JMMVM_JDK}/bin/jar --create --no-compress --no-manifest --file ${JMMVM_API_JAR} -C ${api_classes} .
    DEPENDS ${api_sources}
    COMMENT "Building jmmvm.jar"
    VERBATIM)
add_custom_target(java_api DEPENDS ${JMMVM_API_JAR})
