"""Time and memory for each rank of monolcp-mpi."""
