set(mechanics mechanics/diagram.cpp mechanics/linear.cpp mechanics/ordering.cpp mechanics/pattern.cpp
  mechanics/second_order.cpp)
set(sections input/profile.cpp input/reinforcement.cpp input/section.cpp drawing.cpp drawing_sections.cpp
  envelopes.cpp quantities.cpp)
set(input input/actions.cpp input/declared.cpp input/grid.cpp input/lateral.cpp input/layout.cpp
  input/lines.cpp input/loadings.cpp input/loads.cpp input/spans.cpp input/storeys.cpp situations.cpp)
set(results bar_tangents.cpp members.cpp model.cpp node_limits.cpp outputs.cpp patterns.cpp remarks.cpp
  restraint.cpp solver.cpp solver_samples.cpp stability.cpp stations.cpp superposition.cpp)
# Highway compiles these once for each instruction set, so they stay out of the groups.
set(kernels mechanics/cholesky.cpp plain_stations.cpp)
add_library(prumo_fe STATIC mechanics/assembly.cpp ${kernels} ${mechanics} ${sections} ${input} ${results})
target_include_directories(prumo_fe PUBLIC .)
target_link_libraries(prumo_fe PUBLIC Prumo::sdk PRIVATE prumo_model_common Boost::headers Eigen3::Eigen fmt::fmt
  hwy::hwy)
set_source_files_properties(${kernels} PROPERTIES COMPILE_DEFINITIONS ${PRUMO_INSTRUCTION_SETS})
# Most of a file's time goes into the headers that they all share, so each group compiles as one.
set_target_properties(prumo_fe PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(group mechanics sections input results)
  set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP ${group})
endforeach()
# The loops over a node's freedoms are short and fixed, and only -O3 unrolls them.
set_source_files_properties(mechanics/assembly.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
