# The codes' shared rules are installed beside the SDK's headers, and are reached the same way.
add_library(prumo_sdk INTERFACE)
target_include_directories(prumo_sdk INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/codes/common/include> $<INSTALL_INTERFACE:include>)
target_compile_features(prumo_sdk INTERFACE cxx_std_20)
set_target_properties(prumo_sdk PROPERTIES EXPORT_NAME sdk)
add_library(Prumo::sdk ALIAS prumo_sdk)

add_library(prumo_numerics STATIC src/random.cpp src/vector_math.cpp)
target_include_directories(prumo_numerics PRIVATE src)
target_compile_definitions(prumo_numerics PRIVATE ${PRUMO_INSTRUCTION_SETS})
target_link_libraries(prumo_numerics PUBLIC prumo_sdk PRIVATE hwy::hwy)
set_target_properties(prumo_numerics PROPERTIES EXPORT_NAME numerics UNITY_BUILD OFF)
add_library(Prumo::numerics ALIAS prumo_numerics)

# Numerics that the host and the bundled plugins share. They are not installed, and so not promised.
add_library(prumo_internal STATIC internal/cholesky.cpp internal/nataf.cpp internal/reshaping.cpp
  internal/score_table.cpp internal/total_probability.cpp internal/screening.cpp)
target_include_directories(prumo_internal PUBLIC internal)
target_link_libraries(prumo_internal PUBLIC prumo_numerics PRIVATE Boost::headers Eigen3::Eigen)
