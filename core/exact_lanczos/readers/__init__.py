"""Matrix files and typed matrices: reading them, and writing Matrix Market."""
