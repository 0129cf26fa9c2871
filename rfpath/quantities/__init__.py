"""Numbers with units, values that vary with frequency, formulas and budget rows."""
