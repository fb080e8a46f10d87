"""A module or a folder for each page, with its dialogs. None imports another."""
