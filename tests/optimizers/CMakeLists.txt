prumo_add_test(optimizers SOURCES benchmarks_test.cpp catalogue_test.cpp local_search_test.cpp
  optimizers_test.cpp scp_test.cpp LIBRARIES prumo_search)
