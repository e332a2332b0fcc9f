"""peridem-report: curves, pictures and a web page from the output of PERIDEM runs."""
