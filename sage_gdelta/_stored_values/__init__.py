"""The files behind ``tables``: g.txt, s.txt and h.txt, with the code that reads and writes them."""
