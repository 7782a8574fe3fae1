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

find_library(MONOLCP_OPENBLAS_LIBRARY openblas)
monolcp_require(MONOLCP_OPENBLAS_LIBRARY OpenBLAS libopenblas-dev)
