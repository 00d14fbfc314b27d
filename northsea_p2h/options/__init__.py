"""What a run can add to the plain cost maps: one module or folder for each option."""
