cmake_minimum_required(VERSION 3.20)
project(PLUGIN_NAME CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Prumo 2 REQUIRED HINTS "PRUMO_PREFIX")
prumo_add_plugin(PLUGIN_NAME SOURCES plugin.cpp)

enable_testing()
add_test(NAME conformance COMMAND Prumo::prumo plugins test $<TARGET_FILE:PLUGIN_NAME>)
add_test(NAME study COMMAND ${CMAKE_COMMAND}
  -D PRUMO=$<TARGET_FILE:Prumo::prumo> -D PLUGINS=$<TARGET_FILE_DIR:PLUGIN_NAME>
  -P ${PROJECT_SOURCE_DIR}/test.cmake)
