prumo_add_test(frames SOURCES
  defaults_test.cpp invariance_test.cpp member_loads_test.cpp
  linear_test.cpp second_order_test.cpp input_test.cpp property_test.cpp optimum_test.cpp
  kernels_test.cpp superposition_test.cpp LIBRARIES prumo_fe prumo_model_common hwy::hwy)
