"""All that only the workflow uses. Nothing outside this package imports it."""
