"""Set-ups: finding, summing up, reviewing, correcting and typing them as a whole."""
