"""Sizes past which a file is refused before it can exhaust memory."""

MAX_BYTES = 2 * 1024**3  # on disk, and again once decompressed
MAX_NODES = 20_000_000  # as declared by a file's header
MAX_DENSE_NODES = 20_000  # a matrix with every cell written out
MAX_UNLISTED_NODES = 10_000  # every unlisted pair is then held as unobserved
