"""The register of ports, the matching of names to it, and the PSI at each port."""
