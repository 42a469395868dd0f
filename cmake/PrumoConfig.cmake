# Prumo::prumo is the program, Prumo::libprumo the library of prumo.h, Prumo::sdk the plugins'
# headers, and Prumo::numerics, where Highway is installed, the vector kernels.
# prumo_add_plugin() builds a plugin.
include(${CMAKE_CURRENT_LIST_DIR}/PrumoTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/PrumoPlugin.cmake)
find_package(hwy QUIET)
if(hwy_FOUND)
  include(${CMAKE_CURRENT_LIST_DIR}/PrumoNumerics.cmake)
endif()
