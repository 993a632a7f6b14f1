"""What methods are asked to do. Each task has `draw`, which makes one replicate, and `score`."""
