"""The public functions that turn names such as "q8" into objects, and call the layers below."""
