"""The methods that studies compare. Ours and the user's follow the one contract in contract.py.

A fit is rerun when its method's module changes, and its job imports all that the module does. That
is why some modules here are short: merging them would refit and slow the others.
"""
