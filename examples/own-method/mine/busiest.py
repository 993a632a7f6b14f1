"""A method as a script, which flags the given share of the nodes: those with the most links."""

import csv
import sys
from collections import Counter
from pathlib import Path

edges, nodes, out = map(Path, sys.argv[1:4])
with nodes.open() as file:
    degrees = Counter({row["node"]: 0 for row in csv.DictReader(file)})
with edges.open() as file:
    for row in csv.DictReader(file):
        degrees.update([row["source"], row["target"]])
flagged = dict(degrees.most_common(round(float(sys.argv[4]) * len(degrees))))
with out.open("w", newline="") as file:
    writer = csv.writer(file)
    writer.writerow(["node", "score", "outlier"])
    writer.writerows([node, degree, node in flagged] for node, degree in degrees.items())
