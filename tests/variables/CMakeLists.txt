prumo_add_test(variables SOURCES fit_test.cpp laws_test.cpp studies_test.cpp
  LIBRARIES prumo_host Boost::boost)
