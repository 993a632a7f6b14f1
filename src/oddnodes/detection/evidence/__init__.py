"""What a node's links say of it, given one partition."""
