"""The studies that are not sweeps. table.py declares each; the other modules compute them."""
