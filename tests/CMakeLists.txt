find_package(GTest QUIET)
monolcp_require(GTest_FOUND GoogleTest "libgtest-dev libgmock-dev")

# One test program from every source file in a folder. Each compiles as a unit, because parsing
# GoogleTest takes longer than compiling the tests; so helper names must differ between files.
function(monolcp_add_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  set_target_properties(test_${folder} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(test_${folder} PRIVATE . ${PROJECT_SOURCE_DIR}/src)
  target_compile_options(test_${folder} PRIVATE -O1)
  target_link_libraries(test_${folder} PRIVATE monolcp fmt::fmt GTest::gmock GTest::gtest_main
                                               ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder} --gtest_brief=1)
endfunction()
