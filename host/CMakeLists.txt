find_package(CLI11 REQUIRED)
find_package(NLopt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)

configure_file(core/system/version.hpp.in ${PROJECT_BINARY_DIR}/generated/host/core/system/version.hpp)
file(GLOB sources CONFIGURE_DEPENDS
  cli/conformance/*.cpp matrix/*.cpp report/*.cpp core/*/*.cpp)
add_library(prumo_host STATIC ${sources})
set_target_properties(prumo_host PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  string(REGEX MATCH "([a-z]+)/[a-z_]+.cpp$" folder ${source})
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${CMAKE_MATCH_1})
endforeach()
target_include_directories(prumo_host PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(prumo_host
  PUBLIC Prumo::numerics fmt::fmt
  PRIVATE Boost::boost Eigen3::Eigen NLopt::nlopt nlohmann_json::nlohmann_json SQLite::SQLite3 TBB::tbb
          tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS})

file(GLOB commands CONFIGURE_DEPENDS cli/*.cpp)
add_executable(prumo ${commands})
target_link_libraries(prumo PRIVATE prumo_host CLI11::CLI11)
set_target_properties(prumo PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# These run once, so they are compiled lightly, which is quicker.
file(GLOB cold_sources cli/*.cpp cli/conformance/*.cpp report/*.cpp)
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
  add_dependencies(prumo prumo_mpi)
endif()
