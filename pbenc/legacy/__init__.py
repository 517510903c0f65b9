"""All that exists only to open what earlier releases stored. It turns that into plain data, and uses no live logic."""
