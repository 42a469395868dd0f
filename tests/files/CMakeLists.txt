prumo_add_test(files SOURCES cells_test.cpp folder_test.cpp launcher_test.cpp
  LIBRARIES prumo_host SQLite::SQLite3)

if(CMAKE_UNITY_BUILD)
  return() # the builds for the sanitizers, the linter and other processors
endif()
add_library(odd_disk MODULE odd_disk.c)
set_target_properties(odd_disk PROPERTIES PREFIX "" C_VISIBILITY_PRESET default)
add_dependencies(test_files odd_disk)
add_test(NAME files.workbooks COMMAND /usr/bin/python3 -B
  ${CMAKE_CURRENT_SOURCE_DIR}/workbooks.py $<TARGET_FILE:prumo>)
