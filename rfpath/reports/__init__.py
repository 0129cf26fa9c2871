"""Views of results: text, JSON, CSV, pictures, pages and workbooks. They compute nothing."""
