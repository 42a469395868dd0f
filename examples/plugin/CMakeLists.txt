# Built on its own, against an installed Prumo. docs/plugins.md walks through it.
cmake_minimum_required(VERSION 3.20)
project(TutorialPlugins C CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Prumo 1 REQUIRED)
prumo_add_plugin(timber SOURCES timber.cpp)
prumo_add_plugin(sweep SOURCES sweep.c)

enable_testing()
foreach(plugin timber sweep)
  add_test(NAME ${plugin} COMMAND Prumo::prumo plugins test $<TARGET_FILE:${plugin}>)
endforeach()

# By hand: without the short-term load M = (1.35 * 1.5 + 1.5 * 3) * 3^2 / 8 = 7.34 kN m, against
# 0.7 * 24 / 1.3 MPa, which needs a height of 213 mm. With it M = 9.03 kN m, but the strength has
# 0.9, and 209 mm would do.
add_test(NAME study COMMAND Prumo::prumo run ${PROJECT_SOURCE_DIR}/timber-beam.toml
  --plugin-dir $<TARGET_FILE_DIR:timber>)
set_tests_properties(study PROPERTIES PASS_REGULAR_EXPRESSION "h +220 mm.*Status: ok")
