"""The methods that studies compare. contract.py says what each, built in or a user's, returns.

A fit is rerun when its method's module changes, and its job imports all that the module does. That
is why some modules here are short: if they were merged, an edit to one method would rerun the fits
of the others, and each job would spend longer on imports.
"""
