"""What the rest of a network says about a pair, at a cost that no hub can blow up."""
