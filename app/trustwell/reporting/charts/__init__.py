"""Charts and maps as data, which the window paints and the report writes as SVG."""
