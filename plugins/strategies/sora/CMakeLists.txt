prumo_add_plugin(sora SOURCES sora.cpp LIBRARIES prumo_strategies)
