prumo_add_test(costly SOURCES calculix_test.cpp external_test.cpp kriging_test.cpp surrogate_test.cpp)
# One seed of each benchmark. With no arguments the script runs ten.
add_test(NAME costly.figures COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/figures.py 1)
set_tests_properties(costly.figures PROPERTIES ENVIRONMENT PRUMO_PROGRAM=$<TARGET_FILE:prumo>)
