add_library(prumo_fe STATIC input/reinforcement.cpp
  mechanics/assembly.cpp mechanics/linear.cpp mechanics/pattern.cpp mechanics/second_order.cpp
  input/declared.cpp input/grid.cpp input/layout.cpp input/loads.cpp input/profile.cpp input/section.cpp
  drawing.cpp model.cpp quantities.cpp results.cpp solver.cpp)
target_include_directories(prumo_fe PUBLIC .)
target_link_libraries(prumo_fe PUBLIC Prumo::sdk PRIVATE prumo_model_common Eigen3::Eigen fmt::fmt)
# The loops over a node's freedoms are short and fixed, and only -O3 unrolls them.
set_source_files_properties(mechanics/assembly.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
