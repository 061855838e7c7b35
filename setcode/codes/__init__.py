"""The constructions. Most pick an address scheme and a body code, and `layout` joins the two."""
