prumo_add_test(steel
  SOURCES rules_test.cpp codes_test.cpp american_test.cpp eurocode_test.cpp sweep_test.cpp bracing_test.cpp
          catalogue_test.cpp members_test.cpp published_test.cpp ${PROJECT_SOURCE_DIR}/codes/en1993/resistance.cpp
          ${PROJECT_SOURCE_DIR}/codes/en1993/steps.cpp ${PROJECT_SOURCE_DIR}/codes/aisc360/steps.cpp
          ${PROJECT_SOURCE_DIR}/codes/nbr8800/steps.cpp
  LIBRARIES prumo_steel)

add_test(NAME steel.independent COMMAND /usr/bin/python3 -B -m independent $<TARGET_FILE:prumo>
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
# Its matrices are small, and threads only slow them.
set_tests_properties(steel.independent PROPERTIES ENVIRONMENT OPENBLAS_NUM_THREADS=1)
