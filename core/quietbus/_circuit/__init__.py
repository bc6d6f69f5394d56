"""Circuit arithmetic that knows no plant: orders, series/parallel trees, filters and spectra."""
