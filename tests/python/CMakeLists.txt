# With Debian's Python, which has the packages that ./dev installs. It cannot load a sanitized library.
if(NOT PRUMO_SANITIZE)
  add_test(NAME python WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND /usr/bin/python3 -B -m unittest)
  foreach(script notebook wheel git)
    add_test(NAME python.${script}
      COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script}.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  endforeach()
  set_tests_properties(python python.notebook PROPERTIES
    ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/lib/python:${PROJECT_SOURCE_DIR}/examples/python")
  # It builds in the build folder, which the other tests read.
  set_tests_properties(python.wheel PROPERTIES RUN_SERIAL ON)
endif()
