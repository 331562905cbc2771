"""The parts of the analysis `published`."""
