prumo_add_test(analyses SOURCES calibration_test.cpp carbon_test.cpp formulas_test.cpp pareto_test.cpp sobol_test.cpp)
