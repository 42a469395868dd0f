prumo_add_test(reliability
  SOURCES benchmarks_test.cpp cross_check_test.cpp first_order_test.cpp pieces_test.cpp
          sampling_test.cpp search_test.cpp shapes_test.cpp systems_test.cpp
  LIBRARIES prumo_reliability_common Boost::headers)
