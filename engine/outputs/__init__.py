"""Maps, charts and files, all made from an evaluated plan."""
