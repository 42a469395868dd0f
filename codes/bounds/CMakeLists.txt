# What the bundled concrete codes prove of a box of beams. It is not installed.
add_library(prumo_beam_bounds STATIC beam_bounds.cpp)
target_include_directories(prumo_beam_bounds PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(prumo_beam_bounds PUBLIC Prumo::sdk)
