cmake_minimum_required(VERSION 3.21)
project(monolcp VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A solver for monotone linear complementarity problems")

option(MONOLCP_IO "Build the file readers and writers" ${PROJECT_IS_TOP_LEVEL})
option(MONOLCP_CLI "Build the monolcp command (needs MONOLCP_IO)" ${PROJECT_IS_TOP_LEVEL})
option(MONOLCP_TESTS "Build the tests (needs MONOLCP_CLI)" OFF)
set(MONOLCP_SANITIZE "" CACHE STRING "Sanitizers, as given to -fsanitize=")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(src)
if(MONOLCP_IO)
  add_subdirectory(src/io)
endif()
if(MONOLCP_CLI)
  add_subdirectory(cli)
endif()
if(MONOLCP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
