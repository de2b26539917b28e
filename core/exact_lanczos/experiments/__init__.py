"""A settings record goes in; a result record comes out."""
