"""The studies and results that users have added, kept in their data folder."""
