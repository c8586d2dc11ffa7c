//! SVG figures and HTML reports for the dsd tools.
