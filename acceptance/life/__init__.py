"""What earlier data says: fits, life tables, competing risks, availability and stress–strength."""
