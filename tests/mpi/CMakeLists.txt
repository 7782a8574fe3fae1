add_executable(test_communicator communicator.cpp)
set_target_properties(test_communicator PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_include_directories(test_communicator PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(test_communicator SYSTEM PRIVATE ${MONOLCP_MUMPS_INCLUDE_DIR})
target_link_libraries(test_communicator PRIVATE monolcp::mpi monolcp_families)

add_test(NAME mpi COMMAND Python3::Interpreter -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(mpi PROPERTIES ENVIRONMENT MONOLCP_BUILD=${PROJECT_BINARY_DIR} PROCESSORS 2)
