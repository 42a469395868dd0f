find_package(NLopt REQUIRED)
# The strategy `surrogate` is built on these too.
add_library(prumo_kriging STATIC gaussian_process.cpp likelihood.cpp population.cpp proposals.cpp)
target_include_directories(prumo_kriging PUBLIC .)
target_link_libraries(prumo_kriging PUBLIC prumo_reliability_common PRIVATE Eigen3::Eigen NLopt::nlopt)
prumo_add_plugin(kriging SOURCES kriging.cpp stand_in.cpp LIBRARIES prumo_kriging)
