"""One organisation as a file, its import elsewhere, and its deletion. Each app's `portable` says where ids hide."""

# Raise it when an export changes in a way that an earlier version would misread.
FORMAT = 1


class TransferError(Exception):
    pass
