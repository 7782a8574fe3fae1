# Compiler settings for the project's own targets. They do not reach a project that includes us.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# -fopenmp-simd honours `#pragma omp simd` and needs no OpenMP runtime.
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wno-sign-compare>"
                    $<IF:$<CXX_COMPILER_ID:GNU>,-Wshadow,-Wno-pass-failed>
                    -fopenmp-simd -fno-math-errno -fno-trapping-math -fno-semantic-interposition)

# Builds that only check the code set CMAKE_UNITY_BUILD, and each target is then one unit. So names
# that are private to a file must still differ within a namespace.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
if(CMAKE_UNITY_BUILD)
  add_compile_definitions(MONOLCP_UNITY)
endif()

# Parsing these is much of a file's cost.
function(monolcp_precompile target)
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <cmath> <functional> <memory>
                              <mutex> <span> <string> <thread> <vector> <fmt/format.h> ${ARGN})
  endif()
endfunction()

if(MONOLCP_SANITIZE)
  add_compile_options(-fsanitize=${MONOLCP_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_compile_definitions(MONOLCP_SANITIZED _GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${MONOLCP_SANITIZE})
endif()
