# The build folder serves as a prefix too.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/prumo)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/share/prumo/languages SYMBOLIC)
install(DIRECTORY ./ DESTINATION share/prumo/languages PATTERN CMakeLists.txt EXCLUDE)
