find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
# Debian's CMake package of libzip needs its programs too, and two of these have none.
foreach(name md pugixml xlsxwriter zip)
  find_library(library_${name} ${name} REQUIRED)
endforeach()

# Gives a target the sources of host/LAYER, and an include path on which host/ holds that layer
# alone. So an include of a layer that the target does not link fails to build.
function(prumo_fill_layer target layer)
  set(root ${PROJECT_BINARY_DIR}/layers/${layer})
  file(MAKE_DIRECTORY ${root}/host)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${layer} ${root}/host/${layer} SYMBOLIC)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${root}>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    string(REGEX MATCH "([a-z]+)/[a-z_]+.cpp$" folder ${source})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${CMAKE_MATCH_1})
  endforeach()
endfunction()

set(layers core matrix report library)
foreach(layer IN LISTS layers)
  add_library(prumo_${layer} OBJECT)
  prumo_fill_layer(prumo_${layer} ${layer})
  # exports.map decides what the library shows.
  set_target_properties(prumo_${layer} PROPERTIES
    CXX_VISIBILITY_PRESET default VISIBILITY_INLINES_HIDDEN ON)
  target_compile_options(prumo_${layer} PRIVATE -fno-semantic-interposition)
endforeach()
configure_file(core/system/version.hpp.in ${PROJECT_BINARY_DIR}/generated/host/core/system/version.hpp)
target_include_directories(prumo_core PUBLIC ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(prumo_core PUBLIC prumo_internal fmt::fmt
  PRIVATE Boost::boost nlohmann_json::nlohmann_json TBB::tbb tomlplusplus::tomlplusplus
  ${library_pugixml} ${library_zip} ${CMAKE_DL_LIBS})
target_link_libraries(prumo_matrix PUBLIC prumo_core PRIVATE ${library_md} SQLite::SQLite3)
target_link_libraries(prumo_report PUBLIC prumo_matrix PRIVATE Boost::boost Eigen3::Eigen ${library_xlsxwriter})
target_link_libraries(prumo_library PUBLIC prumo_report)
target_include_directories(prumo_library PUBLIC library/include)

list(TRANSFORM layers PREPEND prumo_)
add_library(libprumo SHARED)
target_link_libraries(libprumo PRIVATE ${layers})
target_include_directories(libprumo INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/library/include> $<INSTALL_INTERFACE:include>)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/library/exports.map)
target_link_options(libprumo PRIVATE LINKER:--version-script=${exports} LINKER:-Bsymbolic)
set_target_properties(libprumo PROPERTIES OUTPUT_NAME prumo SOVERSION 1 LINK_DEPENDS ${exports}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# The library with its private headers, for the program and the tests.
add_library(prumo_host INTERFACE)
target_include_directories(prumo_host INTERFACE
  $<TARGET_PROPERTY:prumo_library,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(prumo_host INTERFACE libprumo prumo_internal fmt::fmt)

add_executable(prumo)
prumo_fill_layer(prumo cli)
target_link_libraries(prumo PRIVATE prumo_host CLI11::CLI11)
set_target_properties(prumo PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
  BUILD_RPATH_USE_ORIGIN ON INSTALL_RPATH $ORIGIN/../lib)

# These run once, so they are compiled lightly, which is quicker.
file(GLOB_RECURSE cold_sources cli/*.cpp library/*.cpp report/*.cpp)
list(FILTER cold_sources EXCLUDE REGEX "/anova.cpp$")
if(CMAKE_BUILD_TYPE STREQUAL Release)
  set_source_files_properties(${cold_sources} PROPERTIES COMPILE_OPTIONS -Og)
endif()

if(PRUMO_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(MPI_C_FOUND AND PRUMO_MPI)
  add_library(prumo_mpi MODULE matrix/mpi/transport.c)
  target_include_directories(prumo_mpi PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(prumo_mpi PRIVATE MPI::MPI_C)
  set_target_properties(prumo_mpi PROPERTIES
    PREFIX "" OUTPUT_NAME transport LIBRARY_OUTPUT_DIRECTORY ${PRUMO_PLUGIN_OUTPUT_DIRECTORY}/mpi)
  add_dependencies(libprumo prumo_mpi)
endif()

# The package finds the library from its own path, here too.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/lib/python)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python/prumo ${PROJECT_BINARY_DIR}/lib/python/prumo SYMBOLIC)
install(DIRECTORY python/prumo DESTINATION lib/python PATTERN __pycache__ EXCLUDE)
