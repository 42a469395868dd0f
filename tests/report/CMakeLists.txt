add_test(NAME report COMMAND /usr/bin/python3 -B -m unittest
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(report PROPERTIES ENVIRONMENT PRUMO=$<TARGET_FILE:prumo>)
