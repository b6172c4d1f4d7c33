"""Reads any table: file formats, cell values and header matching. It knows no site or vehicle."""
