# Stops with the name of the package to install unless the variable `found` is true.
function(monolcp_require found what debian_package)
  if(NOT ${found})
    message(FATAL_ERROR "monolcp needs ${what}. On Debian or Ubuntu: "
                        "apt-get install ${debian_package}")
  endif()
endfunction()

find_package(Threads REQUIRED)

find_package(fmt QUIET)
monolcp_require(fmt_FOUND "the fmt library" libfmt-dev)

find_package(Eigen3 3.4 QUIET NO_MODULE)
monolcp_require(Eigen3_FOUND "Eigen 3.4" libeigen3-dev)

find_library(MONOLCP_OPENBLAS_LIBRARY openblas)
monolcp_require(MONOLCP_OPENBLAS_LIBRARY OpenBLAS libopenblas-dev)

find_library(MONOLCP_AMD_LIBRARY amd)
find_path(MONOLCP_AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse)
monolcp_require(MONOLCP_AMD_LIBRARY "the AMD ordering library" libsuitesparse-dev)
monolcp_require(MONOLCP_AMD_INCLUDE_DIR "the AMD ordering library" libsuitesparse-dev)
