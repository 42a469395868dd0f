prumo_add_test(concrete SOURCES clauses_test.cpp mechanics_test.cpp beam_test.cpp frame_test.cpp
  published_beams_test.cpp faults_test.cpp members_test.cpp remarks_test.cpp bounds_test.cpp
  detailing_test.cpp)

set(PRUMO_PLUGIN_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)
prumo_add_plugin(least-concrete SOURCES least_code.cpp)
prumo_add_plugin(bounds-auditor SOURCES bounds_auditor.cpp)
add_dependencies(test_concrete least-concrete bounds-auditor)
