"""The studies that are not sweeps. study_table.py declares each; the other modules compute them."""
