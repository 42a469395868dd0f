prumo_add_test(steel SOURCES rules_test.cpp codes_test.cpp LIBRARIES prumo_steel)
