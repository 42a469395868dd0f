prumo_add_test(steel
  SOURCES rules_test.cpp codes_test.cpp american_test.cpp eurocode_test.cpp sweep_test.cpp
          catalogue_test.cpp members_test.cpp published_test.cpp ${PROJECT_SOURCE_DIR}/codes/en1993/resistance.cpp
  LIBRARIES prumo_steel)
