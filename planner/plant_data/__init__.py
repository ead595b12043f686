"""The plant's data as cells in rows that have identities, and the changes that are made to it."""
