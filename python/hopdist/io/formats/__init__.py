"""One file for each format of graph. `table` lists them."""
