"""Parts, supply chains and finance: arrays in, arrays out. Nothing here reads a file."""
