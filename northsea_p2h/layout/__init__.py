"""Clusters, their arrays and their export routes. Nothing here reads an input file."""
