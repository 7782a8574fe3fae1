"""monolcp beside every peer, on the same data in the same run."""
