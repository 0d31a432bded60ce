"""Topics and their views, the link that holds a state, and the frame that shows one."""
