# The library finds everything from its own path, so the layout is fixed and can be moved. The
# build folder has the same layout, and serves as a prefix too.
include(CMakePackageConfigHelpers)
set(package_folder lib/cmake/Prumo)

install(TARGETS prumo libprumo prumo_sdk EXPORT PrumoTargets
  RUNTIME DESTINATION bin LIBRARY DESTINATION lib)
install(TARGETS prumo_numerics EXPORT PrumoNumerics ARCHIVE DESTINATION lib)
install(TARGETS ${plugins} LIBRARY DESTINATION lib/prumo)
if(TARGET prumo_mpi)
  install(TARGETS prumo_mpi LIBRARY DESTINATION lib/prumo/mpi)
endif()
foreach(set PrumoTargets PrumoNumerics)
  install(EXPORT ${set} NAMESPACE Prumo:: DESTINATION ${package_folder})
  export(EXPORT ${set} NAMESPACE Prumo:: FILE ${package_folder}/${set}.cmake)
endforeach()
write_basic_package_version_file(${package_folder}/PrumoConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
foreach(file PrumoConfig PrumoPlugin)
  configure_file(cmake/${file}.cmake ${package_folder}/${file}.cmake COPYONLY)
endforeach()
install(FILES cmake/PrumoConfig.cmake cmake/PrumoPlugin.cmake
  ${PROJECT_BINARY_DIR}/${package_folder}/PrumoConfigVersion.cmake DESTINATION ${package_folder})

configure_file(cmake/prumo.pc.in lib/pkgconfig/prumo.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/lib/pkgconfig/prumo.pc DESTINATION lib/pkgconfig)
install(FILES host/library/include/prumo.h DESTINATION include)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/prumo)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/sdk/templates ${PROJECT_BINARY_DIR}/share/prumo/templates SYMBOLIC)
install(DIRECTORY sdk/include/prumo codes/common/include/prumo DESTINATION include)
install(DIRECTORY sdk/templates examples DESTINATION share/prumo PATTERN build EXCLUDE
  PATTERN prumo-runs EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/prumo)
install(FILES README.md DESTINATION share/doc/prumo)
install(FILES host/cli/completion.bash DESTINATION share/bash-completion/completions RENAME prumo)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Prumo project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libhwy-dev, openmpi-bin, calculix-ccx")
include(CPack)
