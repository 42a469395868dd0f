add_library(prumo_reliability_common STATIC
  corner.cpp curvature.cpp cut_sets.cpp descent.cpp design_points.cpp directions.cpp evaluator.cpp
  first_order.cpp inverse.cpp mixture.cpp modes.cpp planes.cpp statistics.cpp subset_run.cpp
  subsets.cpp)
target_include_directories(prumo_reliability_common PUBLIC .)
target_link_libraries(prumo_reliability_common
  PUBLIC Prumo::numerics fmt::fmt PRIVATE Boost::headers Eigen3::Eigen)
