# The product as a user meets it. Each script takes the source folder and the build folder.
foreach(script examples manual layers install clone)
  add_test(NAME ${script}
    COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/${script}.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
endforeach()
