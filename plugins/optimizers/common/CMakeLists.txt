find_package(NLopt REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(prumo_search STATIC ${sources})
target_include_directories(prumo_search PUBLIC .)
target_link_libraries(prumo_search PUBLIC Prumo::sdk PRIVATE Eigen3::Eigen NLopt::nlopt)
# Eigen's vector code would make sums depend on the instruction set.
target_compile_definitions(prumo_search PRIVATE EIGEN_DONT_VECTORIZE)
set_target_properties(prumo_search PROPERTIES VISIBILITY_INLINES_HIDDEN ON)
