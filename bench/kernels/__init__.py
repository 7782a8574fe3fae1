"""Where the time goes: call overhead, BLAS, threads, and the sparse factorisation."""
