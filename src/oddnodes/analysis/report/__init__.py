"""The page that `oddnodes detect` writes: one HTML file that works offline."""
