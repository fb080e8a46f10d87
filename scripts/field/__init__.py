"""The data, the fit and the hindcast of the shaking field."""
