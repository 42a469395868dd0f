prumo_add_plugin(pma SOURCES pma.cpp LIBRARIES prumo_strategies)
