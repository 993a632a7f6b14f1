"""What methods are asked to do. `draw_TASK` makes one replicate; `score_TASK` scores answers."""
