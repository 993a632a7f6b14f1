"""The tasks on which methods are compared, such as finding planted spam or predicting links.

Each task has two functions. `draw_TASK` makes the graph of one replicate, with the truth about it,
and `score_TASK` computes metrics from the answers that a method gave on such graphs.
"""
