# release-1.tar.gz is frozen: release 1's headers, plugin sources, examples, results and a store.
if(CMAKE_UNITY_BUILD)
  return() # the builds for the sanitizers, the linter and other processors
endif()

set(kept ${CMAKE_CURRENT_BINARY_DIR}/release-1)
file(ARCHIVE_EXTRACT INPUT ${CMAKE_CURRENT_SOURCE_DIR}/release-1.tar.gz DESTINATION ${kept})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS release-1.tar.gz)

# Each plugin twice: as a binary of release 1, and from its source against today's headers.
file(GLOB sources ${kept}/templates/*/plugin.cpp ${kept}/examples/plugin/*.c* ${kept}/codes/*/*.cpp)
add_custom_target(kept_plugins)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  if(source MATCHES "([a-z]+)/plugin.cpp$")
    set(name my-${CMAKE_MATCH_1})
  endif()
  foreach(headers old new)
    add_library(${headers}-${name} MODULE ${source})
    set_target_properties(${headers}-${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
      LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${headers} VISIBILITY_INLINES_HIDDEN ON)
    add_dependencies(kept_plugins ${headers}-${name})
  endforeach()
  target_include_directories(old-${name} PRIVATE ${kept}/include)
  target_link_libraries(new-${name} PRIVATE Prumo::sdk)
endforeach()

foreach(promise examples plugins store report)
  add_test(NAME compatibility.${promise} COMMAND /usr/bin/python3
    ${CMAKE_CURRENT_SOURCE_DIR}/promises.py ${promise} $<TARGET_FILE:prumo> ${kept})
endforeach()
