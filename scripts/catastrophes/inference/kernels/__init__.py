"""The compiled parts of a fit. Only `build` imports them; `native` loads their machine code."""
