"""The labelled layer: validated tables in, labelled fits out."""
