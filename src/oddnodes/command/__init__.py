"""The steps behind `oddnodes detect`: read, fit, rank links, write."""
