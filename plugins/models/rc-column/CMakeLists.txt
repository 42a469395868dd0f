prumo_add_plugin(rc-column SOURCES rc_column.cpp LIBRARIES prumo_model_common fmt::fmt)
