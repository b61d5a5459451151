# Records the classes that javac loads in a class-data archive, with which it compiles a user's source file sooner.
# HotSpot ignores an archive of another JDK build, and a JDK that cannot write one does without, so it is never needed.

set(javac_archive ${CMAKE_BINARY_DIR}/share/jmmvm/javac.jsa)
add_custom_command(
    OUTPUT ${CMAKE_BINARY_DIR}/javac-archive.stamp
    COMMAND ${CMAKE_COMMAND} -E make_directory ${CMAKE_BINARY_DIR}/share/jmmvm
    COMMAND ${JMMVM_JDK}/bin/javac -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -J-Xlog:disable
            -J-XX:ArchiveClassesAtExit=${javac_archive} -g -proc:none -d ${CMAKE_BINARY_DIR}/javac-training
            ${PROJECT_SOURCE_DIR}/samples/LostUpdates.java ${PROJECT_SOURCE_DIR}/samples/AbaProblem.java || true
    COMMAND ${CMAKE_COMMAND} -E touch ${CMAKE_BINARY_DIR}/javac-archive.stamp
    DEPENDS ${JMMVM_JDK}/lib/modules
    COMMENT "Archiving javac's classes")
add_custom_target(javac_archive DEPENDS ${CMAKE_BINARY_DIR}/javac-archive.stamp)
