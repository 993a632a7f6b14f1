"""`LinkPredictor`: link probabilities learnt from edges hidden in the network itself."""
