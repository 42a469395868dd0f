prumo_add_plugin(cross-check
  SOURCES boundary.cpp cross_check.cpp estimate.cpp regions.cpp LIBRARIES prumo_reliability_common)
