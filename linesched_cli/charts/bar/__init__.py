"""The bar chart."""
