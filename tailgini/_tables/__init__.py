"""From a file of prices to a table of tail risks."""
