"""The decision as people read it: sentences, tables, figures and sliders."""
