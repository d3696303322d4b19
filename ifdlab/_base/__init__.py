"""What every model shares: checks, records, compilation and progress."""
