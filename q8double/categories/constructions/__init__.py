"""Models made from others: the product, the mirror image and subcategories."""
