"""Where results come from, simulated or imported, behind one interface; and their store."""
