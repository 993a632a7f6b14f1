"""The methods that studies compare. Ours and the user's follow the one contract in contract.py."""
