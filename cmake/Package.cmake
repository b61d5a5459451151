# What `cmake --install` installs, and the Debian package that CPack makes of it.

# The man page comes from the tables that the executable parses its command line by.
set(man_page ${CMAKE_BINARY_DIR}/jmmvm.1)
add_custom_command(TARGET jmmvm POST_BUILD
                   COMMAND jmmvm --man-page > ${man_page}
                   COMMAND gzip --best --no-name --force ${man_page}
                   BYPRODUCTS ${man_page}.gz)

# A build has the same share/jmmvm as an installation.
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/share/jmmvm)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/samples ${CMAKE_BINARY_DIR}/share/jmmvm/samples SYMBOLIC)

# The executable finds share/jmmvm from its own place, so those two folders are fixed.
install(TARGETS jmmvm RUNTIME DESTINATION bin)
install(FILES ${JMMVM_API_JAR} DESTINATION share/jmmvm)
install(DIRECTORY samples DESTINATION share/jmmvm)
install(FILES ${man_page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/jmmvm.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME jmmvm)
install(FILES README.md CONTRIBUTING.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
# What the manual links to, in the places where its links expect it.
foreach(file dev tests/README.md java/jmmvm/Inspect.java jit/x64/lock_paths.cpp runtime/locks/synchronizer.cpp)
    get_filename_component(folder ${file} DIRECTORY)
    install(FILES ${file} DESTINATION ${CMAKE_INSTALL_DOCDIR}/${folder})
endforeach()
file(RELATIVE_PATH installed_samples /${CMAKE_INSTALL_DOCDIR} /share/jmmvm/samples)
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/links)
file(CREATE_LINK ${installed_samples} ${CMAKE_BINARY_DIR}/links/samples SYMBOLIC)
install(DIRECTORY ${CMAKE_BINARY_DIR}/links/ DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The jmmvm project")
set(CPACK_PACKAGE_DESCRIPTION
    "It runs Java programs on the class library of JDK 17, 21 or 25, and shows their\nmemory barriers, atomic instructions and lock states.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION java)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openjdk-17-jdk-headless | openjdk-21-jdk-headless | openjdk-25-jdk-headless")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS bash-completion)
include(CPack)
