"""Finding the best order of the batches that have not started."""
