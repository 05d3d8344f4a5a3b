"""How results reach a reader: tables on disk, the theme of figures, sentences, page parts."""
