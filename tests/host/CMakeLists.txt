prumo_add_test(host SOURCES bad_input_test.cpp derivatives_test.cpp distribution_test.cpp formula_test.cpp library_test.cpp limits_test.cpp
  saved_files_test.cpp statistics_test.cpp verdict_test.cpp
  LIBRARIES prumo_host prumo_laws Boost::boost hwy::hwy)
prumo_add_test(matrix SOURCES matrix_test.cpp report_test.cpp store_test.cpp LIBRARIES SQLite::SQLite3)
prumo_add_test(plugins SOURCES plugins_test.cpp)
prumo_add_test(design SOURCES design_test.cpp)
