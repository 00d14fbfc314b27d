"""One module or folder for each public function, with its result class and its figures."""
