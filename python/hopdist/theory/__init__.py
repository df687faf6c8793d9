"""What follows from a model without a search: degrees, giant components and spectra."""
