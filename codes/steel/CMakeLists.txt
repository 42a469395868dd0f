# What the three steel codes share. It is no part of the SDK, and is not installed.
add_library(prumo_steel STATIC diagram.cpp member_checks.cpp member_reader.cpp resistance.cpp steps.cpp)
target_include_directories(prumo_steel PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(prumo_steel PUBLIC Prumo::sdk)
