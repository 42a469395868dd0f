prumo_add_plugin(ria SOURCES ria.cpp LIBRARIES prumo_strategies)
