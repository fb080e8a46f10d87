"""From whatever was handed in (files, folders, archives) to readings and named rejections."""
