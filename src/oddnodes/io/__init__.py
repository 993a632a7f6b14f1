"""Files in and out: readers, writers and checked downloads."""
