"""The cash flows of a hub. The command `hub` needs no maps, so the option has its own file."""
