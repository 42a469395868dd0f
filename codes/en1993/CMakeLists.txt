prumo_add_plugin(en1993 SOURCES en1993.cpp resistance.cpp steps.cpp LIBRARIES prumo_steel)
