"""The parts of `make marks`. They read what `make homework` wrote in a course folder."""
