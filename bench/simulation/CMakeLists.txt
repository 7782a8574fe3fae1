add_executable(replay replay.cpp)
target_include_directories(replay PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(replay PRIVATE monolcp::io)
