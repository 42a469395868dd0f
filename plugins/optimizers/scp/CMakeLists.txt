prumo_add_plugin(scp SOURCES scp.cpp LIBRARIES prumo_search)
