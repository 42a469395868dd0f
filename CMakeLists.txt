cmake_minimum_required(VERSION 3.25)
project(Prumo VERSION 2.0.0 LANGUAGES C CXX
        DESCRIPTION "Reliability-based design of structures")

option(PRUMO_WERROR "Treat warnings in the source as errors" OFF)
option(PRUMO_TESTS "Build the tests" ON)
option(PRUMO_FUZZ "Build the fuzzers (needs clang)" OFF)
option(PRUMO_MPI "Build the MPI transport if MPI is found" ON)
set(PRUMO_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize takes them")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -fvect-cost-model=dynamic -DNDEBUG")
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
endif()
set(PRUMO_PLUGIN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/prumo)

find_program(CCACHE ccache)
if(CCACHE)
  # With relative paths, another checkout finds the same objects.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()

# These let loops vectorise, and keep their results the same on every instruction set.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
if(PRUMO_SANITIZE)
  add_compile_options(-fsanitize=${PRUMO_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${PRUMO_SANITIZE})
endif()

find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
# Only the targets with fused multiply-add pay; anything older takes the portable path.
# SVE's vectors have no size, so they cannot be members of a struct; aarch64 takes NEON.
set(PRUMO_INSTRUCTION_SETS
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
include(cmake/PrumoPlugin.cmake)

# Adds every folder that matches and has a CMakeLists.txt.
function(prumo_add_folders)
  list(TRANSFORM ARGN APPEND /CMakeLists.txt)
  file(GLOB lists CONFIGURE_DEPENDS ${ARGN})
  foreach(list IN LISTS lists)
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()

set(CMAKE_COMPILE_WARNING_AS_ERROR ${PRUMO_WERROR})
prumo_add_folders(sdk catalogues languages host plugins/*/* codes/*)
set(CMAKE_COMPILE_WARNING_AS_ERROR OFF)

get_property(plugins GLOBAL PROPERTY PRUMO_PLUGINS)
add_custom_target(product DEPENDS prumo ${plugins})
include(cmake/Install.cmake)

if(PRUMO_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(PRUMO_FUZZ)
  add_executable(fuzzer tests/fuzz/fuzzer.cpp)
  target_link_libraries(fuzzer PRIVATE prumo_host -fsanitize=fuzzer)
endif()
